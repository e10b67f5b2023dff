import type { PortalAbi } from '@eco-foundation/routes-ts';
import type { Address, Hex } from 'viem';
import type { Chain } from '../evm/chain.ts';
import { addressOfContract, deploy, isDeployed, loadArtifact } from '../evm/contracts.ts';
import { addressOfRole, giveGas } from '../evm/roles.ts';
import { installSolver } from '../evm/solver-account.ts';
import { tronContract } from '../tron/addresses.ts';

export const SOLVER_ROLE = 'eco solver';
export const RELAYER_ROLE = 'eco relayer';

export const PORTAL = addressOfContract('eco portal');
export const PROVER = addressOfContract('eco prover');
export const SOLVER = addressOfContract(SOLVER_ROLE);

export const TRON_PORTAL = tronContract('eco portal');
export const TRON_PROVER = tronContract('eco prover');

/** Where the code of Eco's own Portal is, behind `PracticePortal`. */
export const EARLIER_CODE = addressOfContract('eco cancellation');

export const portalAbi = loadArtifact('Portal').abi as typeof PortalAbi;
export const proverAbi = loadArtifact('PracticeProver').abi;

/** A network that was made before `PracticePortal` keeps its Portal, which cannot cancel. */
export async function installContracts(chain: Chain): Promise<void> {
  if (await isDeployed(chain, PORTAL)) return;

  const relayer = addressOfRole(RELAYER_ROLE);
  await deploy(chain, 'eco portal', loadArtifact('Portal'));
  await deploy(chain, 'eco cancellation', loadArtifact('PracticePortal'));
  await swapCode(chain, PORTAL, EARLIER_CODE);
  await deploy(chain, 'eco prover', loadArtifact('PracticeProver'), [PORTAL, relayer]);
  await giveGas(chain, RELAYER_ROLE);
  await installSolver(chain, SOLVER_ROLE, PORTAL);
}

async function swapCode(chain: Chain, one: Address, other: Address): Promise<void> {
  const [first, second] = await Promise.all(
    [one, other].map((address) => chain.rpc<Hex>('eth_getCode', address, 'latest')),
  );
  await chain.rpc('anvil_setCode', one, second);
  await chain.rpc('anvil_setCode', other, first);
}
