import { encodeFunctionData, erc20Abi, getContractAddress, type Hex, maxUint256 } from 'viem';
import { must } from '../../../../shared/collections.ts';
import { lowerCase, tronContract, tronRole, USDT } from '../../tron/addresses.ts';
import type { TronChain } from '../../tron/chain.ts';
import { deploy, setUp, stock } from '../../tron/roles.ts';
import { RELAYER_ROLE, SOLVER_ROLE, TRON_PORTAL, TRON_PROVER } from '../contracts.ts';

const SOLVER_USDT = 10_000_000_000;
const ROLE_TRX = 1_000_000_000;

/** The prover comes last, so a start that was cut short is finished by the next. */
export async function installContracts(chain: TronChain): Promise<void> {
  if (chain.ledger.codeAt(TRON_PROVER)) return;

  await deploy(chain, 'eco portal', 'Portal');
  await deploy(chain, 'eco vault', 'PracticeTronVault', [TRON_PORTAL]);
  await replaceVault(chain);

  await stock(chain, SOLVER_ROLE, SOLVER_USDT, ROLE_TRX);
  await stock(chain, RELAYER_ROLE, 0, ROLE_TRX);

  const args = [TRON_PORTAL, maxUint256] as const;
  const data = encodeFunctionData({ abi: erc20Abi, functionName: 'approve', args });
  await setUp(chain, { from: tronRole(SOLVER_ROLE), to: USDT, data });

  await deploy(chain, 'eco prover', 'PracticeProver', [TRON_PORTAL, tronRole(RELAYER_ROLE)]);
}

/**
 * The Portal's code holds the address of the vault that it created. Changing it also moves every
 * vault, so an address computed as on EVM chains is wrong, as CREATE2's prefix makes it on Tron.
 */
function replaceVault(chain: TronChain): Promise<void> {
  const own = lowerCase(getContractAddress({ from: TRON_PORTAL, nonce: 1n }));
  const code = must(chain.ledger.codeAt(TRON_PORTAL));
  const changed = code.replaceAll(own.slice(2), tronContract('eco vault').slice(2)) as Hex;
  return chain.overwrite({ cells: { [`${TRON_PORTAL}/code`]: changed } });
}
