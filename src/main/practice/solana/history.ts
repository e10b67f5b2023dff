import type { Address } from '@solana/kit';
import { must } from '../../../shared/collections.ts';
import { overlay, type Read } from './accounts.ts';
import { addressFrom, MEMO_PROGRAM } from './addresses.ts';
import { asMint, asToken, TOKEN_PROGRAMS, type TokenAmount, tokenAmount } from './tokens.ts';
import type { Outcome, TransactionError } from './vm.ts';
import { budgetOf, encodeWire, messageHashOf, signatureOf, type Transaction } from './wire.ts';

type TokenBalance = {
  accountIndex: number;
  mint: Address;
  owner: Address;
  programId: Address;
  uiTokenAmount: TokenAmount;
};

type InnerInstructions = {
  index: number;
  instructions: { accounts: number[]; data: string; programIdIndex: number; stackHeight: number }[];
};

/** A transaction in a block. It is plain JSON, and `meta` is as `getTransaction` gives it. */
export type Landed = {
  signature: string;
  messageHash: string;
  /** Its place among all transactions. */
  index: number;
  height: number;
  /** Its block's, in Unix seconds. */
  time: number;
  /** In base64. */
  bytes: string;
  keys: Address[];
  writable: Address[];
  memo: string | null;
  /** In millionths of a lamport for a compute unit. */
  price: number;
  meta: {
    computeUnitsConsumed: number;
    err: TransactionError | null;
    fee: number;
    innerInstructions: InnerInstructions[];
    loadedAddresses: Transaction['loadedAddresses'];
    logMessages: string[];
    postBalances: number[];
    postTokenBalances: TokenBalance[];
    preBalances: number[];
    preTokenBalances: TokenBalance[];
    rewards: [];
    status: { Ok: null } | { Err: TransactionError };
  };
};

/** Each list is oldest first, and only ever grows. */
export type History = {
  all: readonly Landed[];
  add(landed: Landed): void;
  bySignature(signature: string): Landed | undefined;
  byMessage(messageHash: string): Landed | undefined;
  /** Those that name the address, failed ones included. */
  of(address: string): readonly Landed[];
};

export function createHistory(): History {
  const all: Landed[] = [];
  const signatures = new Map<string, Landed>();
  const messages = new Map<string, Landed>();
  const addresses = new Map<string, Landed[]>();

  return {
    all,
    add(landed) {
      all.push(landed);
      signatures.set(landed.signature, landed);
      messages.set(landed.messageHash, landed);

      for (const key of landed.keys) {
        if (!addresses.has(key)) addresses.set(key, []);
        addresses.get(key)?.push(landed);
      }
    },
    bySignature: (signature) => signatures.get(signature),
    byMessage: (messageHash) => messages.get(messageHash),
    of: (address) => addresses.get(address) ?? [],
  };
}

export function describeLanded(
  transaction: Transaction,
  outcome: Outcome,
  before: Read,
  place: Pick<Landed, 'index' | 'height' | 'time'>,
): Landed {
  const { keys, instructions, loadedAddresses } = transaction;
  const { err } = outcome;
  const after = overlay(before, outcome.writes);
  const balances = (read: Read): number[] => keys.map((key) => Number(read(key)?.lamports ?? 0n));

  const memos = instructions.filter(({ program }) => program === MEMO_PROGRAM);
  const metas = instructions.flatMap(({ accounts }) => accounts);

  return {
    ...place,
    signature: signatureOf(transaction),
    messageHash: messageHashOf(transaction),
    bytes: encodeWire(transaction).toString('base64'),
    keys,
    writable: keys.filter(
      (key, index) => index === 0 || metas.some((meta) => meta.address === key && meta.isWritable),
    ),
    memo: memos.map(({ data }) => `[${data.length}] ${data}`).join('; ') || null,
    price: Number(budgetOf(transaction).price),
    meta: {
      computeUnitsConsumed: outcome.units,
      err,
      fee: Number(outcome.fee),
      innerInstructions: innerInstructions(keys, outcome),
      loadedAddresses,
      logMessages: outcome.logs,
      postBalances: balances(after),
      postTokenBalances: tokenBalances(keys, after),
      preBalances: balances(before),
      preTokenBalances: tokenBalances(keys, before),
      rewards: [],
      status: err === null ? { Ok: null } : { Err: err },
    },
  };
}

function innerInstructions(keys: Address[], { inner }: Outcome): InnerInstructions[] {
  return inner
    .map((calls, index) => ({
      index,
      instructions: calls.map(({ program, accounts, data, stackHeight }) => ({
        accounts: accounts.map((address) => keys.indexOf(address)),
        data: addressFrom(data),
        programIdIndex: keys.indexOf(program),
        stackHeight,
      })),
    }))
    .filter(({ instructions }) => instructions.length > 0);
}

function tokenBalances(keys: Address[], read: Read): TokenBalance[] {
  if (!keys.some((key) => TOKEN_PROGRAMS.includes(key))) return [];

  return keys.flatMap((key, accountIndex) => {
    const account = read(key);
    const token = asToken(account);
    const mint = token && asMint(read(token.mint));
    if (!token || !mint) return [];

    const amount = tokenAmount(token.amount, mint.decimals);
    return {
      accountIndex,
      mint: token.mint,
      owner: token.owner,
      programId: must(account).owner,
      uiTokenAmount: { ...amount, uiAmount: amount.uiAmount || null },
    };
  });
}
