import { decodeAbiParameters, type Hex, size, slice } from 'viem';
import { own } from '../../../../shared/collections.ts';
import { type Mined, readMined } from '../../../chains/evm/mined.ts';
import { loggedIn } from '../../kit/leads.ts';
import { changedInTransactions, DEPOSITED, tagOf } from '../deposit.ts';
import type { Inspected, Part } from '../part.ts';
import { fund, simulateDeposits, simulateFills } from './fund.ts';
import { observeFunding } from './observe-funding.ts';
import { inputOf, readPayouts, searchPayments } from './payouts.ts';

export const evmPart: Part<'evm'> = {
  changedInSteps: async (_chain, transactions, deposit) =>
    transactions.every((each) => 'to' in each)
      ? changedInTransactions(transactions, deposit)
      : 'chain',
  simulateDeposits,
  fund,
  observeFunding,
  simulateFills,
  searchPayments,
  vaultOf: (depository) => depository,
  readPayouts,
  readTransaction: readMined,
  inspect,
};

function inspect(tx: Mined): Inspected {
  const { chain, outcome } = tx;

  return {
    chain: chain.name,
    outcome,
    moves: tx.moves.map(({ address: token, from, to, amount }) => ({ token, from, to, amount })),

    depositsTo: (depository) =>
      loggedIn(tx, depository as Hex, DEPOSITED).map(({ log }) => {
        const [account, token, amount, id] = decodeAbiParameters(DEPOSITED.inputs, log.data);
        return { account, token, amount, id };
      }),
    tag: async () => tagOf(await inputOf(chain, outcome.hash)),

    // A fill and a refund both end their input with the order's id.
    async ordersNamed({ solver, contracts }) {
      const { router, approvalProxy } = own(contracts, chain.name) ?? {};
      const input = await inputOf(chain, outcome.hash);
      const isRelays =
        tx.from === solver ||
        tx.logs.some(({ address }) => address === router || address === approvalProxy);
      return (isRelays && size(input) >= 32) || tagOf(input) ? [slice(input, -32)] : [];
    },
  };
}
