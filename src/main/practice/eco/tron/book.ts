import { pad } from 'viem';
import { PRACTICE_TRON } from '../../../../shared/practice-network.ts';
import { fromBase58, toBase58, tronRole, USDT } from '../../tron/addresses.ts';
import type { TronChain } from '../../tron/chain.ts';
import { awaitsBlock, sendAs, wouldWork } from '../../tron/roles.ts';
import type { Tron } from '../../tron/service.ts';
import type { Book, Order, Task } from '../book.ts';
import { RELAYER_ROLE, SOLVER_ROLE, TRON_PORTAL, TRON_PROVER } from '../contracts.ts';
import { encodeDeliveries, encodeFundingCheck, encodeTask } from '../evm/calls.ts';
import { EVM_FORMAT } from '../evm/format.ts';
import { enterLog } from '../evm/ledger.ts';
import { emptyLedger, type Ledger } from '../ledger.ts';

// About 4.5 million energy to deliver, within the fee limit of the network's own roles.
const PROOFS_PER_TRANSACTION = 200;

export function openBook(tron: Tron): Book {
  const ledger = emptyLedger();
  let entered = 0;

  /** This chain never forks. */
  function catchUp({ ledger: { landed } }: TronChain): Ledger {
    for (const { transaction, receipt, timeMs } of landed.slice(entered)) {
      const evidence = { tx: transaction.id, at: Math.floor(timeMs / 1_000) };

      for (const log of receipt.logs) {
        if ([TRON_PORTAL, TRON_PROVER].includes(log.address)) enterLog(ledger, log, evidence);
      }
    }
    entered = landed.length;
    return ledger;
  }

  async function isFunded({ vm, now }: TronChain, { intent }: Order): Promise<boolean> {
    const message = { from: tronRole(SOLVER_ROLE), to: TRON_PORTAL };
    const answer = await vm.run({ ...message, data: encodeFundingCheck(intent) }, now());
    return !answer.isReverted && Number(answer.output) === 1;
  }

  async function attempt(chain: TronChain, task: Task): Promise<boolean> {
    const call = { to: TRON_PORTAL, data: encodeTask(task, TRON_PROVER) };
    const works = await wouldWork(chain, SOLVER_ROLE, call);
    if (works) await sendAs(chain, SOLVER_ROLE, call);
    return works;
  }

  return {
    ...EVM_FORMAT,
    takesCalls: false,
    parseAddress: fromBase58,
    showAddress: toBase58,
    // No source shows this part of a quote from Tron. Eco's CLI calls the family TVM.
    fundingOf: (intent, portal, funder) => ({
      ...EVM_FORMAT.fundingOf(intent, portal, funder),
      type: 'tvm',
      to: toBase58(portal),
    }),

    name: 'tron',
    id: PRACTICE_TRON.id,
    portal: TRON_PORTAL,
    prover: TRON_PROVER,
    claimant: pad(tronRole(SOLVER_ROLE)),
    tokens: [{ symbol: 'USDT', address: USDT, ...PRACTICE_TRON.tokens.USDT }],
    fillsPerProof: PROOFS_PER_TRANSACTION,

    read: () => tron.use(catchUp),
    time: () =>
      tron.use(({ ledger: { blocks } }) => Math.floor(blocks.timeOf(blocks.head()) / 1_000)),
    awaitsBlock: (role) => tron.use((chain) => awaitsBlock(chain, role)),

    // Each order and each task takes a turn of its own, so the chain's clients are not kept waiting.
    async funded(orders) {
      const funded: Order[] = [];
      for (const order of orders) {
        if (await tron.use((chain) => isFunded(chain, order))) funded.push(order);
      }
      return funded;
    },

    async perform(tasks) {
      const failed: Task[] = [];
      for (const task of tasks) {
        if (!(await tron.use((chain) => attempt(chain, task)))) failed.push(task);
      }
      return failed;
    },

    deliver(deliveries) {
      const data = encodeDeliveries(deliveries.slice(0, PROOFS_PER_TRANSACTION));
      return tron.use((chain) => sendAs(chain, RELAYER_ROLE, { to: TRON_PROVER, data }));
    },
  };
}
