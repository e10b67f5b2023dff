// litesvm only executes. It is handed a transaction's accounts for each run, since by itself it
// has no blocks, no commitments, and forgets a signature after 32 others.
import type { Address } from '@solana/kit';
import { must } from '../../../shared/collections.ts';
import type { Account, Read, Writes } from './accounts.ts';
import { addressFrom, bytesOf, MEMO_PROGRAM } from './addresses.ts';
import { SLOTS_PER_EPOCH } from './blocks.ts';
import { loadLitesvm } from './package.ts';
import { encodeWire, lookupsOf, type Transaction } from './wire.ts';

export type InstructionError = string | { Custom: number };

/** As agave writes it in JSON. */
export type TransactionError =
  | string
  | { InstructionError: [number, InstructionError] }
  | { InsufficientFundsForRent: { account_index: number } }
  | { DuplicateInstruction: number };

export type Inner = { program: Address; accounts: Address[]; data: Buffer; stackHeight: number };

export type Outcome = {
  err: TransactionError | null;
  /** Zero where it failed too early to enter a block. */
  fee: bigint;
  units: number;
  logs: string[];
  /** One list for each instruction that began. */
  inner: Inner[][];
  /** After a failure, only the fee. */
  writes: Writes;
};

/** What a transaction sees: the accounts and the clock of one block. */
export type Bank = { read: Read; slot: number; time: number };

export type Vm = {
  /** Checks neither signatures nor the blockhash. */
  run(transaction: Transaction, bank: Bank): Outcome;
  /** A program or a sysvar. */
  builtIn(address: Address, clock: Omit<Bank, 'read'>): Account | null;
  rentOf(bytes: number): bigint;
};

const SYSVAR_OWNER = 'Sysvar1111111111111111111111111111111111111';

/** Each of `standIns` gets a copy of the memo program, so that it exists and can be called. */
export function createVm(standIns: Address[]): Vm {
  const { LiteSvm, Account, Clock, FailedTransactionMetadata } = loadLitesvm();
  const svm = new LiteSvm();
  svm.setSigverify(false);
  svm.setBlockhashCheck(false);
  svm.setTransactionHistory(0n);

  function get(address: Address): Account | null {
    const account = svm.getAccount(bytesOf(address));
    if (!account || account.lamports() === 0n) return null;

    return {
      owner: addressFrom(account.owner()),
      lamports: account.lamports(),
      data: Buffer.from(account.data()),
      executable: account.executable(),
    };
  }

  function put(address: Address, account: Account | null): void {
    const { lamports = 0n, data = Buffer.alloc(0), owner } = account ?? {};
    const ownerBytes = owner ? bytesOf(owner) : Buffer.alloc(32);
    // Never as executable, or litesvm would try to load its data as a program.
    svm.setAccount(bytesOf(address), new Account(lamports, data, ownerBytes, false, 0n));
  }

  function setClock({ slot, time }: Omit<Bank, 'read'>): void {
    const { slot: shown, unixTimestamp } = svm.getClock();
    if (shown === BigInt(slot) && unixTimestamp === BigInt(time)) return;

    const epoch = BigInt(Math.floor(slot / SLOTS_PER_EPOCH));
    svm.setClock(new Clock(BigInt(slot), 0n, epoch, epoch + 1n, BigInt(time)));
  }

  function builtIn(address: Address, clock: Omit<Bank, 'read'>): Account | null {
    setClock(clock);
    const account = get(address);
    return account?.executable || account?.owner === SYSVAR_OWNER ? account : null;
  }

  for (const id of standIns) svm.addProgram(bytesOf(id), must(get(MEMO_PROGRAM)).data);

  return {
    builtIn,
    rentOf: (bytes) => svm.minimumBalanceForRentExemption(BigInt(bytes)),

    run(transaction, bank) {
      const { keys } = transaction;
      const tables = (lookupsOf(transaction) ?? []).map((lookup) => lookup.lookupTableAddress);
      const loaded = [...new Set([...keys, ...tables])].filter((key) => !builtIn(key, bank));
      for (const address of loaded) put(address, bank.read(address));

      const result = svm.sendVersionedTransaction(encodeWire(transaction));
      const hasFailed = result instanceof FailedTransactionMetadata;
      const meta = hasFailed ? result.meta() : result;

      const writes: Writes = new Map();
      let fee = 0n;
      for (const address of loaded) {
        const [before, after] = [bank.read(address), get(address)];
        if (isSame(before, after)) continue;

        writes.set(address, after && { ...after, executable: before?.executable ?? false });
        fee += (before?.lamports ?? 0n) - (after?.lamports ?? 0n);
      }

      return {
        err: hasFailed ? parseError(result.toString()) : null,
        fee,
        units: Number(meta.computeUnitsConsumed()),
        logs: meta.logs(),
        inner: meta.innerInstructions().map((calls) =>
          calls.map((call) => {
            const instruction = call.instruction();
            return {
              program: must(keys[instruction.programIdIndex()]),
              accounts: [...instruction.accounts()].map((index) => must(keys[index])),
              data: Buffer.from(instruction.data()),
              stackHeight: call.stackHeight(),
            };
          }),
        ),
        writes,
      };
    },
  };
}

function isSame(one: Account | null, other: Account | null): boolean {
  if (!one || !other) return one === other;
  return (
    one.lamports === other.lamports && one.owner === other.owner && one.data.equals(other.data)
  );
}

/** litesvm gives JavaScript a number for most errors. Their names are only in Rust's debug text. */
function parseError(text: string): TransactionError {
  const [, name = text, index, inner = '', code] =
    /err: (\w+)(?:(?:\(| \{ account_index: )(\d+)(?:, (\w+)(?:\((\d+)\))?)?)?/.exec(text) ?? [];

  switch (name) {
    case 'InstructionError':
      return { InstructionError: [Number(index), code ? { Custom: Number(code) } : inner] };
    case 'InsufficientFundsForRent':
      return { InsufficientFundsForRent: { account_index: Number(index) } };
    case 'DuplicateInstruction':
      return { DuplicateInstruction: Number(index) };
    default:
      return name;
  }
}
