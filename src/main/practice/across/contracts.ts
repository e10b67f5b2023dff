import { encodeFunctionData, zeroAddress } from 'viem';
import type { Chain } from '../evm/chain.ts';
import {
  addressOfContract,
  deploy,
  deployerOf,
  isDeployed,
  loadArtifact,
} from '../evm/contracts.ts';
import { addressOfRole } from '../evm/roles.ts';
import { installSolver } from '../evm/solver-account.ts';

export const RELAYER_ROLE = 'across relayer';

/** The pool's deployer owns it, and so acts as the hub that sends it bundles. */
export const HUB_ROLE = deployerOf('across pool');

export const POOL = addressOfContract('across pool');
export const HANDLER = addressOfContract('across handler');
export const RELAYER = addressOfContract(RELAYER_ROLE);

export const pool = loadArtifact('Ethereum_SpokePool');
export const handler = loadArtifact('MulticallHandler');

/** As Across has them on its own pools. */
export const QUOTE_SECONDS = 3_600;
const LONGEST_FILL_SECONDS = 21_600;

export async function installContracts(chain: Chain): Promise<void> {
  if (await isDeployed(chain, POOL)) return;

  const settings = [addressOfContract('WETH9'), QUOTE_SECONDS, LONGEST_FILL_SECONDS, zeroAddress];
  await deploy(chain, 'across pool code', pool, settings);

  const args = [0, addressOfRole(HUB_ROLE)];
  await deploy(chain, 'across pool', loadArtifact('ERC1967Proxy'), [
    addressOfContract('across pool code'),
    encodeFunctionData({ abi: pool.abi, functionName: 'initialize', args }),
  ]);

  await deploy(chain, 'across handler', handler);
  await installSolver(chain, RELAYER_ROLE, POOL);
}
