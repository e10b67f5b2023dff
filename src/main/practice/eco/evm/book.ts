import { type Hex, pad } from 'viem';
import { type Chain, onChange } from '../../evm/chain.ts';
import { awaitsBlock, sendAs } from '../../evm/roles.ts';
import { simulateCalls } from '../../evm/solver-account.ts';
import { tokensOn } from '../../evm/tokens.ts';
import type { Book, BookEntry } from '../book.ts';
import { PORTAL, PROVER, RELAYER_ROLE, SOLVER, SOLVER_ROLE } from '../contracts.ts';
import { encodeDeliveries, encodeTask } from './calls.ts';
import { EVM_FORMAT } from './format.ts';
import { askPortal } from './funding.ts';
import { followLedger } from './ledger.ts';

// About 1.5 million gas, well within what the solver's contract gives one call.
const FILLS_PER_PROOF = 200;

// About 11 million gas.
const PROOFS_PER_TRANSACTION = 400;

export function evmEntry(chain: Chain): BookEntry {
  const contracts = { portal: PORTAL, prover: PROVER };

  const book: Book = {
    ...EVM_FORMAT,
    ...contracts,
    name: chain.name,
    id: chain.id,
    claimant: pad(SOLVER).toLowerCase() as Hex,
    tokens: tokensOn(chain.name),
    fillsPerProof: FILLS_PER_PROOF,

    read: followLedger(chain),
    time: chain.time,
    funded: (orders) => askPortal(chain, orders),
    awaitsBlock: (role) => awaitsBlock(chain, role),

    async perform(tasks) {
      const calls = tasks.map((task) => ({ ...task, data: encodeTask(task, PROVER) }));
      const { transactions, failed } = await simulateCalls(chain, SOLVER_ROLE, PORTAL, calls);

      if (transactions.length > 0) await sendAs(chain, SOLVER_ROLE, transactions);
      return failed;
    },

    deliver(deliveries) {
      const data = encodeDeliveries(deliveries.slice(0, PROOFS_PER_TRANSACTION));
      return sendAs(chain, RELAYER_ROLE, [{ to: PROVER, data }]);
    },
  };

  return {
    name: chain.name,
    id: chain.id,
    contracts,
    isInUse: () => true,
    open: async () => book,
    onChange: (listener) => onChange(chain, listener),
  };
}
