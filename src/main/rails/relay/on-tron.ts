// Relay's depository on Tron is the EVM contract. Its calls and logs have addresses of 20 bytes.
import {
  decodeAbiParameters,
  encodeFunctionData,
  type Hex,
  size,
  slice,
  toEventSelector,
} from 'viem';
import { chunked, lowest, unique } from '../../../shared/collections.ts';
import { abiAddressOf, tronAddressOf } from '../../../shared/families/tron.ts';
import { outcomeOf } from '../../chains/expiring/receipts.ts';
import { behind } from '../../chains/node-errors.ts';
import { whyTransferFails } from '../../chains/tron/contracts.ts';
import { movesIn, readLogs, transfersOf } from '../../chains/tron/logs.ts';
import { readReceipt, readTransaction, tronReceipts } from '../../chains/tron/receipts.ts';
import type { TronSnapshot } from '../../chains/tron/snapshot.ts';
import type { Landed } from '../kit/search.ts';
import {
  changedInTransactions,
  DEPOSIT_ABI,
  DEPOSITED,
  type Deposit,
  decodeCall,
  depositCall,
  depositOf,
  TRANSFER,
  tagOf,
} from './deposit.ts';
import { byReceipts, paymentOf, simulated } from './expiring.ts';
import { firstChanged } from './fields.ts';
import type { Inspected, Part } from './part.ts';
import type { QuotedTransaction } from './service.ts';

/** An estimate of the depository's own work: one call to the token, and one log. */
const DEPOSIT_ENERGY = 20_000n;

/** Half of java-tron's default limit. */
const TOPICS_PER_REQUEST = 500;

const NOTE =
  "A deposit cannot be run before its approval, so the node ran a transfer of the amount to Relay's depository.";

export const tronPart: Part<'tron'> = {
  ...byReceipts<'tron'>({
    byId: tronReceipts.byId,
    vaultOf: (depository) => depository,
    async namesOrder(chain, { id }, orderId) {
      const { input, memo } = await readSent(chain, id);
      return [input, memo].some((bytes) => bytes.endsWith(orderId.slice(2)));
    },
  }),

  changedInSteps: async (_chain, transactions, deposit) => changedInCalls(transactions, deposit),

  async simulateDeposits(chain, transfers) {
    const payments = transfers.map(({ plan }) => paymentOf(plan, plan.order.depository));
    const failures = await Promise.all(payments.map((each) => whyTransferFails(chain, each)));
    return simulated(chain, payments, failures, NOTE);
  },

  fund: async (_chain, transfers) =>
    transfers.map(({ id, plan }) => {
      const { depository } = plan.order;
      return {
        purpose: 'fund',
        transfer: id,
        call: { contract: depository, data: depositCall(inAbi(depositOf(plan))).data },
        payment: paymentOf(plan, depository),
        spender: { address: depository, energy: DEPOSIT_ENERGY },
        sendBy: plan.sendBy,
      };
    }),

  async searchPayments(chain, wanted) {
    const after = lowest(wanted.map((each) => each.after));
    const payees = chunked(unique(wanted.map(({ payee }) => payee)), TOPICS_PER_REQUEST);
    const logs = await Promise.all(
      payees.map((some) => readLogs(chain, transfersOf(chain, 'to', some, wanted), after)),
    );
    return logs.flat().flatMap((log) => movesIn([log]).map((move) => ({ ...move, tx: log.id })));
  },

  async readTransaction(chain, id) {
    const receipt = await readReceipt(chain, id);
    return receipt && { family: 'tron', chain, receipt };
  },
  inspect,
};

function inAbi({ depository, account, token, ...rest }: Deposit<'tron'>): Deposit {
  return {
    ...rest,
    depository: abiAddressOf(depository),
    account: abiAddressOf(account),
    token: abiAddressOf(token),
  };
}

export function changedInCalls(
  transactions: readonly QuotedTransaction[],
  deposit: Deposit<'tron'>,
): string | null {
  if (!transactions.every((each) => 'parameter' in each)) return 'chain';

  const calls = transactions.map(({ parameter }) => parameter);
  const asOnEvm = calls.map(({ contract_address, data, call_value, call_token_value }) => ({
    to: abiAddressOf(contract_address),
    data,
    value: call_value + call_token_value,
    chainId: deposit.chainId,
  }));

  return (
    changedInTransactions(asOnEvm, inAbi(deposit)) ??
    firstChanged({
      sender: calls.every(({ owner_address }) => owner_address === deposit.account),
      'encoding of an address': calls.every(({ data }) => isCanonical(data)),
    })
  );
}

/** A decoder ignores a 41 before an address. USDT does too, but the depository's compiler may not. */
function isCanonical(data: Hex): boolean {
  const call = decodeCall(data);
  return call !== null && data.startsWith(encodeFunctionData({ abi: DEPOSIT_ABI, ...call }));
}

async function readSent(chain: TronSnapshot, id: string): Promise<{ input: Hex; memo: Hex }> {
  const sent = await readTransaction(chain, id);
  if (!sent) throw behind(chain.name);
  return { input: sent.call?.data ?? '0x', memo: sent.memo };
}

function inspect({ chain, receipt }: Landed<'tron'>): Inspected {
  return {
    chain: chain.name,
    outcome: outcomeOf(receipt),
    moves: receipt.moves,

    depositsTo: (depository) =>
      receipt.logs.flatMap(({ address, topics, data }) => {
        if (address !== depository || topics[0] !== toEventSelector(DEPOSITED)) return [];

        const [account, token, amount, id] = decodeAbiParameters(DEPOSITED.inputs, data);
        return { account: tronAddressOf(account), token: tronAddressOf(token), amount, id };
      }),
    tag: async () => tagOf((await readSent(chain, receipt.id)).input),

    async ordersNamed() {
      const { input, memo } = await readSent(chain, receipt.id);
      if (input.startsWith(TRANSFER.selector) && size(input) >= TRANSFER.bytes + 32)
        return [slice(input, -32)];

      // A memo of 32 characters is somebody's reference.
      const isId = size(memo) === 32 && !/^0x([2-7][\da-f])+$/.test(memo);
      return isId ? [memo] : [];
    },
  };
}
