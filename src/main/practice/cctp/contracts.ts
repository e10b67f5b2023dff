import type { Address } from '@solana/kit';
import { getContractAddress, type Hex, maxUint256, pad, parseAbi, toHex } from 'viem';
import type { PracticeChain } from '../../../shared/practice-network.ts';
import type { Chain } from '../evm/chain.ts';
import { addressOfContract, callTo, deploy, isDeployed, loadArtifact } from '../evm/contracts.ts';
import { addressOfRole, setUpAs } from '../evm/roles.ts';
import { bytesOf, solanaAddressOf, usdcMint } from '../solana/addresses.ts';

/** Circle's own numbers, which its testnets share with its mainnets. */
export const DOMAINS = { ethereum: 0, arbitrum: 3, base: 6 };
export const SOLANA_DOMAIN = 5;

/** It pauses, keeps the denylist and receives the fees. */
export const OPERATOR_ROLE = 'circle';

export const BURN_LIMIT = 10_000_000n * 10n ** 6n;

const MINTER_ABI = parseAbi(['function configureMinter(address minter, uint256 allowance)']);

export function domainOf({ name }: Chain): number {
  return DOMAINS[name as PracticeChain];
}

/** The same on every EVM chain. Deriving them is slow, so it waits until they are wanted. */
export function evmContracts(): Record<'messenger' | 'transmitter' | 'minter', Hex> {
  const from = addressOfContract('cctp messenger');
  return {
    messenger: from,
    transmitter: getContractAddress({ from, nonce: 1n }),
    minter: getContractAddress({ from, nonce: 2n }),
  };
}

export function solanaPrograms(): Record<'messenger' | 'transmitter', Address> {
  return {
    messenger: solanaAddressOf('cctp messenger'),
    transmitter: solanaAddressOf('cctp transmitter'),
  };
}

/** In ascending order of address, as their signatures must be. */
export function attesterRoles(): string[] {
  return ['first cctp attester', 'second cctp attester'].sort((a, b) =>
    BigInt(addressOfRole(a)) < BigInt(addressOfRole(b)) ? -1 : 1,
  );
}

/** What the chain with this domain knows of each other one. */
export function remotesOf(local: number): { domain: number; messenger: Hex; token: Hex }[] {
  const evm = { messenger: pad(evmContracts().messenger), token: pad(addressOfContract('USDC')) };
  const solana = {
    domain: SOLANA_DOMAIN,
    messenger: toHex(bytesOf(solanaPrograms().messenger)),
    token: toHex(bytesOf(usdcMint())),
  };
  return [...Object.values(DOMAINS).map((domain) => ({ domain, ...evm })), solana].filter(
    ({ domain }) => domain !== local,
  );
}

export async function installContracts(chain: Chain): Promise<void> {
  const { messenger, minter } = evmContracts();
  if (await isDeployed(chain, messenger)) return;

  const usdc = addressOfContract('USDC');
  const domain = domainOf(chain);

  await setUpAs(chain, 'issuer', [callTo(usdc, MINTER_ABI, 'configureMinter', minter, maxUint256)]);
  await deploy(chain, 'cctp messenger', loadArtifact('PracticeCctpMessenger'), [
    addressOfRole(OPERATOR_ROLE),
    domain,
    attesterRoles().map(addressOfRole),
    usdc,
    BURN_LIMIT,
    remotesOf(domain),
  ]);
}
