import { type Address, isAddressEqual, maxUint256, parseAbi } from 'viem';
import {
  BLOCKED_RECIPIENT,
  PRACTICE_CHAINS,
  type PracticeEvmChain,
} from '../../../shared/practice-network.ts';
import type { Chain } from './chain.ts';
import { addressOfContract, callTo, deploy, deployLinked, loadArtifact } from './contracts.ts';
import { addressOfRole, setUpAs } from './roles.ts';

export type Token = { symbol: string; address: Address; decimals: number };

/** The role that mints every token, and keeps USDC's blacklist. */
export const ISSUER = 'issuer';

/** On any other chain, USDT is the token that an OFT mints. */
export const TETHER_HOME = 'ethereum';

const MINT_ABI = parseAbi(['function mint(address to, uint256 amount)']);

const DEPLOYMENTS: Record<string, (chain: Chain) => Promise<void>> = {
  USDC: deployUsdc,
  USDT: deployUsdt,
  DAI: (chain) => deploy(chain, 'DAI', loadArtifact('PracticeDai'), [addressOfRole(ISSUER)]),
};

const TOKENS = new Map(
  Object.entries(PRACTICE_CHAINS).map(([chain, { tokens }]) => [
    chain,
    Object.entries(tokens).map(
      ([symbol, { decimals }]): Token => ({ symbol, decimals, address: addressOfContract(symbol) }),
    ),
  ]),
);

export function tokensOn(chain: PracticeEvmChain): Token[] {
  return TOKENS.get(chain) ?? [];
}

export function findToken(chain: PracticeEvmChain, address: Address): Token | undefined {
  return tokensOn(chain).find((token) => isAddressEqual(token.address, address));
}

export async function deployTokens(chain: Chain): Promise<void> {
  for (const { symbol } of tokensOn(chain.name)) await deployToken(chain, symbol);
}

export async function deployToken(chain: Chain, symbol: string): Promise<void> {
  const deployment = DEPLOYMENTS[symbol];
  if (!deployment) throw new Error(`The practice network has no contract for ${symbol}.`);

  await deployment(chain);
}

/** Gives `holder` this many whole tokens of each that the chain has. */
export async function mintEach(chain: Chain, holder: Address, whole: bigint): Promise<void> {
  const mints = tokensOn(chain.name).map(({ address, decimals }) =>
    callTo(address, MINT_ABI, 'mint', holder, whole * 10n ** BigInt(decimals)),
  );
  await setUpAs(chain, ISSUER, mints);
}

function deployUsdt(chain: Chain): Promise<void> {
  const artifact = loadArtifact(chain.name === TETHER_HOME ? 'PracticeTether' : 'PracticeUsdt0');
  return deploy(chain, 'USDT', artifact, [addressOfRole(ISSUER)]);
}

async function deployUsdc(chain: Chain): Promise<void> {
  const { abi } = loadArtifact('FiatTokenV2_2');

  await deployLinked(chain, 'FiatTokenV2_2');
  // The deployer stays the proxy's admin, which Circle's proxy bars from calling the token.
  await deploy(chain, 'USDC', loadArtifact('FiatTokenProxy'), [addressOfContract('FiatTokenV2_2')]);

  const usdc = addressOfContract('USDC');
  const issuer = addressOfRole(ISSUER);
  const [minter, pauser, blacklister, owner] = [issuer, issuer, issuer, issuer];

  await setUpAs(chain, ISSUER, [
    callTo(
      usdc,
      abi,
      'initialize',
      'USD Coin',
      'USDC',
      'USD',
      6,
      minter,
      pauser,
      blacklister,
      owner,
    ),
    callTo(usdc, abi, 'initializeV2', 'USD Coin'),
    callTo(usdc, abi, 'initializeV2_1', issuer),
    callTo(usdc, abi, 'initializeV2_2', [], 'USDC'),
    callTo(usdc, abi, 'configureMinter', issuer, maxUint256),
    callTo(usdc, abi, 'blacklist', BLOCKED_RECIPIENT),
  ]);
}
