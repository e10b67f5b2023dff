// A chain as Relay's service and solver see it, whatever its family.
import type { Hex } from 'viem';
import type { Tx } from './order.ts';
import type { Quoted } from './quote-book.ts';

export type Token = { symbol: string; address: string; decimals: number };

export type Seen = { txHash: string; chainId: number; timestamp: number };
export type Deposit = Seen & { token: string; amount: bigint };

/** `failReason` is why it was a refund, and null for a fill. */
export type Paid = Seen & { failReason: string | null };

/** By order id. */
export type Ledger = { deposits: Map<string, Deposit[]>; payouts: Map<string, Paid> };

/** A fill or a refund. With `txs`, those are run in place of a transfer. */
export type Payout = {
  orderId: Hex;
  token: Token;
  recipient: string;
  amount: bigint;
  txs: readonly Tx[];
  failReason: string | null;
};

/** Who is allowed to take the money, and the contract that a step leads to. */
export type Named = { spender?: string; target?: string };

export type RelayChain = {
  /** What orders call it. */
  name: string;
  /** Relay's id for it. */
  id: number;
  isEvm: boolean;
  tokens: Token[];
  depository: string;
  /** In an order it names the contract that fills, where the chain has one. */
  extraData: Hex;
  thief: string;
  unserved: string;
  /** As orders spell it. Undefined unless it is an address of this chain. */
  parseAddress(text: string): string | undefined;
  /** In Unix seconds. */
  time(): Promise<number>;
  /** The `data` of each transaction that makes the deposit, by the id of its step. */
  depositSteps(quoted: Quoted, named: Named): Promise<Record<string, object>>;
  /** Whether the solver may have sent something that `read` does not show yet. */
  isBusy(): Promise<boolean>;
  read(): Promise<Ledger>;
  wouldPay(payout: Payout): Promise<boolean>;
  pay(payouts: Payout[]): Promise<void>;
};

export function emptyLedger(): Ledger {
  return { deposits: new Map(), payouts: new Map() };
}

export function addDeposit({ deposits }: Ledger, orderId: string, deposit: Deposit): void {
  deposits.set(orderId, [...(deposits.get(orderId) ?? []), deposit]);
}

export function findToken(chain: RelayChain, text: string): Token | undefined {
  const address = chain.parseAddress(text);
  return chain.tokens.find((token) => chain.parseAddress(token.address) === address);
}
