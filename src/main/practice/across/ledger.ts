import {
  type AbiEvent,
  type Address,
  checksumAddress,
  decodeEventLog,
  type Hex,
  keccak256,
  slice,
  toEventSelector,
  zeroHash,
} from 'viem';
import type { Chain } from '../evm/chain.ts';
import { followLogs, type Log } from '../evm/follower.ts';
import { POOL, pool } from './contracts.ts';

type Terms = {
  depositId: bigint;
  depositor: Hex;
  recipient: Hex;
  exclusiveRelayer: Hex;
  inputToken: Hex;
  outputToken: Hex;
  inputAmount: bigint;
  outputAmount: bigint;
  fillDeadline: number;
  exclusivityDeadline: number;
};

type Logged = Terms & { destinationChainId: bigint; quoteTimestamp: number; message: Hex };

export type Deposit = Logged & {
  originChainId: bigint;
  /** Its fill has the same key. A fill under its id but on other terms has another. */
  key: string;
  tx: Hex;
  time: number;
  /** The bundle that covered its deadline, and so refunded it unless it was filled. */
  sweptIn?: Hex;
};

/** What one chain's logs say. */
export type Ledger = {
  deposits: Deposit[];
  /** Each fill's transaction, by key. */
  fills: Map<string, Hex>;
  /** For each bundle, the latest deadline that it covers. */
  cutoffs: number[];
};

type Leaf = { rootBundleId: number; l2TokenAddress: Address; refundAddresses: Address[] };

type Event =
  | { eventName: 'FundsDeposited'; args: Logged }
  | { eventName: 'FilledRelay'; args: Terms & { originChainId: bigint; messageHash: Hex } }
  | { eventName: 'RelayedRootBundle'; args: { slowRelayRoot: Hex } }
  | { eventName: 'ExecutedRelayerRefundRoot'; args: Leaf };

const NAMES = ['FundsDeposited', 'FilledRelay', 'RelayedRootBundle', 'ExecutedRelayerRefundRoot'];
const EVENTS = pool.abi.filter(
  (item): item is AbiEvent => item.type === 'event' && NAMES.includes(item.name),
);

/** Every chain's ledger. One is read again only after a change has been noted. */
export type Ledgers = {
  noteChange(chain: Chain): void;
  read(): Promise<Map<Chain, Ledger>>;
  /** Block events arrive late, so this reads every chain again. */
  readAfresh(): Promise<Map<Chain, Ledger>>;
};

export function followLedgers(chains: Chain[]): Ledgers {
  const followers = chains.map((chain) => ({
    chain,
    follow: followLogs<Ledger>(chain, {
      addresses: [POOL],
      topics: EVENTS.map((event) => toEventSelector(event)),
      empty: () => ({ deposits: [], fills: new Map(), cutoffs: [] }),
      apply: (ledger, log) => apply(chain, ledger, log),
    }),
  }));
  const latest = new Map<Chain, Promise<Ledger>>();

  async function read(): Promise<Map<Chain, Ledger>> {
    const ledgers = new Map<Chain, Ledger>();

    for (const { chain, follow } of followers) {
      const reading = latest.get(chain) ?? follow();
      latest.set(chain, reading);
      reading.catch(() => latest.delete(chain));
      ledgers.set(chain, await reading);
    }
    return ledgers;
  }

  return {
    noteChange: (chain) => void latest.delete(chain),
    read,
    readAfresh() {
      latest.clear();
      return read();
    },
  };
}

export function addressIn(word: Hex): Address {
  return checksumAddress(slice(word, 12));
}

export function fillOf(ledgers: Map<Chain, Ledger>, deposit: Deposit): Hex | undefined {
  for (const [{ id }, { fills }] of ledgers) {
    if (id === Number(deposit.destinationChainId)) return fills.get(deposit.key);
  }
  return undefined;
}

function apply(chain: Chain, { deposits, fills, cutoffs }: Ledger, log: Log): void {
  const { eventName, args } = decodeEventLog({ abi: EVENTS, ...log }) as unknown as Event;
  const tx = log.transactionHash;

  if (eventName === 'FundsDeposited') {
    const originChainId = BigInt(chain.id);
    const key = keyOf(
      args,
      originChainId,
      args.message === '0x' ? zeroHash : keccak256(args.message),
    );
    deposits.push({ ...args, originChainId, key, tx, time: Number(log.blockTimestamp) });
  } else if (eventName === 'FilledRelay') {
    fills.set(keyOf(args, args.originChainId, args.messageHash), tx);
  } else if (eventName === 'RelayedRootBundle') {
    cutoffs.push(Number(args.slowRelayRoot));
  } else {
    for (const deposit of deposits) {
      if (deposit.sweptIn || deposit.fillDeadline > (cutoffs[args.rootBundleId] ?? 0)) continue;

      const named = args.refundAddresses.includes(addressIn(deposit.depositor));
      if (named && addressIn(deposit.inputToken) === args.l2TokenAddress) deposit.sweptIn = tx;
    }
  }
}

function keyOf(terms: Terms, originChainId: bigint, messageHash: Hex): string {
  return [
    ...[originChainId, terms.depositId, terms.depositor, terms.recipient, terms.exclusiveRelayer],
    ...[terms.inputToken, terms.outputToken, terms.inputAmount, terms.outputAmount],
    ...[terms.fillDeadline, terms.exclusivityDeadline, messageHash],
  ].join();
}
