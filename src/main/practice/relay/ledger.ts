import {
  type Address,
  concat,
  decodeEventLog,
  type Hex,
  hexToString,
  parseAbi,
  slice,
  stringToHex,
  toEventSelector,
} from 'viem';
import { sameHex } from '../../../shared/address.ts';
import { must } from '../../../shared/collections.ts';
import type { Chain } from '../evm/chain.ts';
import { followLogs, type Log } from '../evm/follower.ts';
import { DEPOSITORY, PROXY, SOLVER } from './contracts.ts';
import type { Quoted } from './quote-book.ts';

type Seen = { txHash: Hex; chainId: number; timestamp: number };
export type Deposit = Seen & { token: Address; amount: bigint };

/** `failReason` is why it was a refund, and null for a fill. */
type Payout = Seen & { failReason: string | null };

/** By order id. */
type Ledger = { deposits: Map<Hex, Deposit[]>; payouts: Map<Hex, Payout> };

export type Progress = { deposit: Deposit | undefined; payout: Payout | undefined };

/** Reads every chain's logs, and then tells how far any quote has got. */
export type ReadProgress = () => Promise<(quoted: Quoted) => Progress>;

const EVENTS = parseAbi([
  'event RelayErc20Deposit(address from, address token, uint256 amount, bytes32 id)',
  'event FundsMovement(address from, address to, address currency, uint256 amount, bytes metadata)',
]);

/** What the solver has the proxy log with a payout, to know it again after a restart. */
export function noteOf(orderId: Hex, failReason: string | null): Hex {
  return concat([orderId, stringToHex(failReason ?? '')]);
}

export function followOrders(chains: readonly Chain[]): ReadProgress {
  const readers = chains.map((chain) => {
    const read = followLogs<Ledger>(chain, {
      addresses: [DEPOSITORY, PROXY],
      topics: EVENTS.map((event) => toEventSelector(event)),
      empty: () => ({ deposits: new Map(), payouts: new Map() }),
      apply: (ledger, log) => enter(ledger, log, chain.id),
    });
    return async () => [chain.name, await read()] as const;
  });

  return async () => {
    const ledgers = new Map<string, Ledger>(await Promise.all(readers.map((read) => read())));

    return ({ orderId, order }) => {
      const { chainId, currency } = order.inputs[0].payment;
      const [origin, destination] = [must(ledgers.get(chainId)), ledgers.get(order.output.chainId)];

      return {
        deposit: origin.deposits.get(orderId)?.find(({ token }) => sameHex(token, currency)),
        payout: destination?.payouts.get(orderId) ?? origin.payouts.get(orderId),
      };
    };
  };
}

function enter({ deposits, payouts }: Ledger, log: Log, chainId: number): void {
  const { eventName, args } = decodeEventLog({ abi: EVENTS, ...log });
  const seen = { txHash: log.transactionHash, chainId, timestamp: Number(log.blockTimestamp) };

  if (eventName === 'RelayErc20Deposit') {
    const { id, token, amount } = args;
    deposits.set(id, [...(deposits.get(id) ?? []), { ...seen, token, amount }]);
  } else if (args.from === SOLVER) {
    const failReason = hexToString(`0x${args.metadata.slice(66)}`) || null;
    payouts.set(slice(args.metadata, 0, 32), { ...seen, failReason });
  }
}
