// What every chain holds before any protocol is installed.

import { parseEther } from 'viem';
import type { ConfigInput } from '../../../shared/config.ts';
import { PRACTICE_EVM_CHAINS, type PracticeEvmChain } from '../../../shared/practice-network.ts';
import type { Chain } from './chain.ts';
import { addressOfContract, deploy, isDeployed, loadArtifact } from './contracts.ts';
import { ENS, ENS_CHAIN, installEns } from './ens.ts';
import { MAX_SEQUENCED_BYTES, NITRO_CHAIN } from './limits.ts';
import { addressOfOwn, installOwnContracts } from './own-contracts.ts';
import { addressOfRole, giveGas } from './roles.ts';
import { deployTokens, mintEach, tokensOn } from './tokens.ts';

export const MULTICALL = addressOfContract('Multicall3');

const TREASURY_TOKENS = 100_000_000n;
const TREASURY_GAS = parseEther('10000');

/** EIP-2935's contract gains a slot with each block, and anvil copies and hashes them all for each. */
const BLOCK_HISTORY = '0x0000F90827F1C53a10cb7A02335B175320002935';

export async function installGenesis(chain: Chain): Promise<void> {
  await chain.rpc('anvil_setCode', BLOCK_HISTORY, '0x');
  await installOwnContracts(chain);
  await installEns(chain);
  if (await isDeployed(chain, MULTICALL)) return;

  await deploy(chain, 'Multicall3', loadArtifact('Multicall3'));
  await deployTokens(chain);

  // The treasury sends nothing here: to the desk, a nonce above zero is history to account for.
  await giveGas(chain, 'treasury', TREASURY_GAS);
  await mintEach(chain, addressOfRole('treasury'), TREASURY_TOKENS);
}

/** The chain's entry in config.json. */
export function describeChain(
  name: PracticeEvmChain,
  url: string,
): NonNullable<ConfigInput['chains']>[string] {
  return {
    id: PRACTICE_EVM_CHAINS[name].id,
    rpc: [url],
    tokens: Object.fromEntries(tokensOn(name).map(({ symbol, ...token }) => [symbol, token])),
    ...(name === ENS_CHAIN && { ens: ENS }),
    ...(name === NITRO_CHAIN && { maxTransactionBytes: MAX_SEQUENCED_BYTES }),
    multicall: MULTICALL,
    batchPublisher: addressOfOwn('BatchPublisher'),
  };
}
