import { base58 } from '@scure/base';
import { bytesToHex } from 'viem';
import { z } from 'zod';
import { larger, smaller, sum } from '../../../shared/amount.ts';
import { chunked, grouped } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import { NATIVE_SOL } from '../../../shared/families/solana.ts';
import type { Instruction, TokenMove } from '../../journal/model/records.ts';
import type { Receipt } from '../expiring/receipts.ts';
import { lamports } from './accounts.ts';
import { explainError } from './errors.ts';
import {
  ASSOCIATED_TOKEN_PROGRAM,
  associatedAccount,
  COMPUTE_BUDGET_PROGRAM,
  dataOf,
  MEMO_PROGRAM,
  SYSTEM_PROGRAM,
  SYSTEM_TRANSFER,
  TOKEN_INSTRUCTIONS,
  TOKEN_PROGRAM,
  TOKEN_PROGRAMS,
} from './programs.ts';
import { namesTokenAccounts } from './reference.ts';
import type { SolanaSnapshot } from './snapshot.ts';

export type SolanaReceipt = Receipt & {
  /** Those that it names itself, and those that they called, in order. They say nothing of signers. */
  instructions: Instruction[];
  memos: string[];
};

/** A public node takes 40 requests of one method in ten seconds, and counts each call of a batch. */
const BATCH_SIZE = 40;

/** With 0, a node refuses to show any transaction of version 1. */
export const OPTIONS = {
  commitment: 'confirmed',
  encoding: 'json',
  maxSupportedTransactionVersion: 1,
};

const PLAIN_PROGRAMS = [
  ...TOKEN_PROGRAMS,
  ASSOCIATED_TOKEN_PROGRAM,
  COMPUTE_BUDGET_PROGRAM,
  MEMO_PROGRAM,
  SYSTEM_PROGRAM,
];

const base58Text = z.string().regex(/^[1-9A-HJ-NP-Za-km-z]*$/);
const instructionsSchema = z.array(
  z.object({ programIdIndex: z.int(), accounts: z.array(z.int()), data: base58Text }),
);

const balancesSchema = z.array(
  z.object({
    accountIndex: z.int(),
    mint: base58Text,
    owner: base58Text.optional(),
    programId: base58Text.default(TOKEN_PROGRAM),
    uiTokenAmount: z.object({ amount: z.string().regex(/^\d+$/).transform(BigInt) }),
  }),
);

export const transactionSchema = z.object({
  slot: z.int(),
  blockTime: z.int(),
  transaction: z.object({
    signatures: z.tuple([base58Text], base58Text),
    message: z.object({ accountKeys: z.array(base58Text), instructions: instructionsSchema }),
  }),
  meta: z.object({
    err: z.unknown().nonoptional(),
    fee: lamports,
    preBalances: z.tuple([lamports], lamports),
    postBalances: z.tuple([lamports], lamports),
    preTokenBalances: balancesSchema,
    postTokenBalances: balancesSchema,
    innerInstructions: z
      .array(z.object({ index: z.int(), instructions: instructionsSchema }))
      .nullish(),
    loadedAddresses: z
      .object({ writable: z.array(base58Text), readonly: z.array(base58Text) })
      .nullish(),
    logMessages: z.array(z.string()).nullish(),
  }),
});

export type Landed = z.output<typeof transactionSchema>;
type Holding = { owner: string; mint: string; program: string; change: bigint };

export async function readReceipts(
  chain: SolanaSnapshot,
  ids: readonly string[],
): Promise<(SolanaReceipt | null)[]> {
  return (await readLanded(chain, ids)).map(
    (landed) => landed && toReceipt(landed, landed.slot <= chain.final.number),
  );
}

export async function readLanded(
  chain: SolanaSnapshot,
  ids: readonly string[],
): Promise<(Landed | null)[]> {
  const schema = transactionSchema.nullable();
  const one = (id: string): Promise<Landed | null> =>
    chain.once(`transaction ${id}`, () => chain.node.ask('getTransaction', [id, OPTIONS], schema));
  const all: (Landed | null)[] = [];
  let takesBatches = true;

  for (const some of chunked(ids, BATCH_SIZE)) {
    const batch: (Landed | null)[] | null =
      some.length > 3 && takesBatches
        ? await chain.node
            .ask(
              'getTransaction[]',
              some.map((id) => [id, OPTIONS]),
              z.array(schema),
            )
            .catch(nullIfUnavailable)
        : null;
    takesBatches &&= batch !== null;
    all.push(...(batch ?? (await Promise.all(some.map(one)))));
  }

  return all.map((landed, index) =>
    landed && landed.transaction.signatures[0] === ids[index] ? landed : null,
  );
}

/** Some providers take no batches. Each is then asked for alone, which fails if the node is down. */
function nullIfUnavailable(error: unknown): null {
  if (error instanceof UnavailableError) return null;
  throw error;
}

export function toReceipt(
  { slot, blockTime, transaction, meta }: Landed,
  final: boolean,
): SolanaReceipt {
  const {
    signatures: [id],
    message,
  } = transaction;
  const keys = keysOf({ transaction, meta });
  const programs = message.instructions.map(({ programIdIndex }) => keys[programIdIndex] ?? '');
  const error =
    meta.err === null ? null : explainError(meta.err, programs, meta.logMessages ?? []).reason;

  const decoded = ({
    programIdIndex,
    accounts,
    data,
  }: z.output<typeof instructionsSchema>[number]): Instruction => ({
    program: keys[programIdIndex] ?? '',
    accounts: accounts.map((index) => ({ address: keys[index] ?? '' })),
    data: bytesToHex(base58.decode(data)),
  });
  const named = error === null ? message.instructions : [];
  const instructions = named
    .flatMap((each, index) => [
      each,
      ...(meta.innerInstructions?.find((inner) => inner.index === index)?.instructions ?? []),
    ])
    .map(decoded);
  const memos = instructions.flatMap((each) =>
    each.program === MEMO_PROGRAM ? dataOf(each).toString() : [],
  );

  const holdings = holdingsIn(keys, meta);
  const isPlain = programs.every((program) => PLAIN_PROGRAMS.includes(program));
  // SOL that a program moves, or that moves beside a call of one, is rent or a fee.
  const inSol = isPlain ? named.map(decoded).flatMap(solMoveIn) : [];
  const moves = [...movesIn(instructions, holdings), ...inSol];
  const paid = sum(inSol.map(({ from, amount }) => (from === keys[0] ? amount : 0n)));
  const spent = meta.preBalances[0] - meta.postBalances[0] - paid;

  return {
    ...{ id, block: slot, time: blockTime, final, error, moves, instructions, memos },
    // Rent is part of the cost. Where rent came back, the fee alone is counted.
    fee: larger(spent, meta.fee),
    get payments() {
      return isPlain ? paymentsOf(moves, holdings, keys, memos) : null;
    },
  };
}

export function keysOf({ transaction, meta }: Pick<Landed, 'transaction' | 'meta'>): string[] {
  return [
    ...transaction.message.accountKeys,
    ...(meta.loadedAddresses?.writable ?? []),
    ...(meta.loadedAddresses?.readonly ?? []),
  ];
}

/** By token account. One that the transaction created or closed is in only one of the two lists. */
export function holdingsIn(
  keys: readonly string[],
  { preTokenBalances, postTokenBalances }: Landed['meta'],
): Map<string, Holding> {
  const holdings = new Map<string, Holding>();

  for (const [balances, sign] of [
    [preTokenBalances, -1n],
    [postTokenBalances, 1n],
  ] as const) {
    for (const { accountIndex, mint, owner, programId: program, uiTokenAmount } of balances) {
      const account = keys[accountIndex] ?? '';
      const { change = 0n } = holdings.get(account) ?? {};
      holdings.set(account, {
        owner: owner ?? account,
        mint,
        program,
        change: change + sign * uiTokenAmount.amount,
      });
    }
  }
  return holdings;
}

/** The transfer instructions, cut down to what the token accounts' balances show to have arrived. */
function movesIn(
  instructions: readonly Instruction[],
  holdings: ReadonlyMap<string, Holding>,
): TokenMove[] {
  const transfers = instructions.flatMap(transferIn);

  return grouped(transfers, ({ to }) => to).flatMap((incoming) => {
    const toAccount = incoming[0].to;
    const payee = holdings.get(toAccount);
    const passedOn = sum(transfers.map(({ from, amount }) => (from === toAccount ? amount : 0n)));
    let arrived = payee ? payee.change + passedOn : sum(incoming.map(({ amount }) => amount));

    return incoming.flatMap(({ from, amount: sent }) => {
      const [payer, amount] = [holdings.get(from), smaller(sent, arrived)];
      const token = (payee ?? payer)?.mint;
      arrived -= amount;
      return token && amount > 0n
        ? { token, from: payer?.owner ?? from, to: payee?.owner ?? toAccount, toAccount, amount }
        : [];
    });
  });
}

export function solMoveIn(each: Instruction): TokenMove[] {
  const [data, [from, to]] = [dataOf(each), each.accounts];
  const isTransfer =
    each.program === SYSTEM_PROGRAM &&
    data.length >= SYSTEM_TRANSFER.length + 8 &&
    SYSTEM_TRANSFER.every((byte, index) => data[index] === byte);
  if (!isTransfer || !from || !to || from.address === to.address) return [];

  const amount = data.readBigUInt64LE(SYSTEM_TRANSFER.length);
  return amount > 0n ? [{ token: NATIVE_SOL, from: from.address, to: to.address, amount }] : [];
}

export function transferIn(each: Instruction): { from: string; to: string; amount: bigint }[] {
  const data = dataOf(each);
  const tag = Object.values(TOKEN_INSTRUCTIONS).find((bytes) =>
    bytes.every((byte, index) => data[index] === byte),
  );
  if (!TOKEN_PROGRAMS.includes(each.program) || !tag || data.length < tag.length + 8) return [];

  // The checked forms name the mint between the two accounts.
  const [from, to] = [each.accounts[0], each.accounts[tag === TOKEN_INSTRUCTIONS.transfer ? 1 : 2]];
  return from && to
    ? [{ from: from.address, to: to.address, amount: data.readBigUInt64LE(tag.length) }]
    : [];
}

function paymentsOf(
  moves: readonly TokenMove[],
  holdings: ReadonlyMap<string, Holding>,
  keys: readonly string[],
  [comment]: readonly string[],
): NonNullable<Receipt['payments']> {
  const isByAccount = namesTokenAccounts(keys);

  return moves.map(({ toAccount = '', to, ...move }) => {
    const program = holdings.get(toAccount)?.program ?? TOKEN_PROGRAM;
    const isWallet =
      move.token === NATIVE_SOL ||
      (!isByAccount && associatedAccount(to, { address: move.token, program }) === toAccount);
    return { ...move, to: isWallet ? to : toAccount, ...(comment !== undefined && { comment }) };
  });
}
