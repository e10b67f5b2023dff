// A transaction that calls only real programs runs in litesvm as it is. One that calls a stand-in
// runs an instruction at a time, over writes that are kept only if every instruction succeeds.
import { type Address, type Instruction, isSignerRole, isWritableRole } from '@solana/kit';
import { must } from '../../../shared/collections.ts';
import { type Account, overlay, type Writes } from './accounts.ts';
import { COMPUTE_BUDGET_PROGRAM, SYSTEM_PROGRAM, solanaAddressOf } from './addresses.ts';
import { type Call, type Program, ProgramError, pda, toInstruction } from './program.ts';
import type { Bank, Inner, Outcome, TransactionError, Vm } from './vm.ts';
import {
  budgetOf,
  compile,
  MAX_UNITS,
  type PlainInstruction,
  resolve,
  SET_UNIT_LIMIT,
  type Transaction,
} from './wire.ts';

const BUDGET_INSTRUCTION_UNITS = 150;

export function execute(
  vm: Vm,
  programs: Program[],
  transaction: Transaction,
  bank: Bank,
): Outcome {
  const { keys, instructions } = transaction;
  const whole = vm.run(transaction, bank);
  const callsStandIn = instructions.some(({ program }) =>
    programs.some(({ id }) => id === program),
  );
  if (!callsStandIn || whole.fee === 0n) return whole;

  // That run has checked the payer and the budget, and has set the fee. The rest of it is dropped.
  const { fee } = whole;
  const payer = must(bank.read(must(keys[0])));
  const left = payer.lamports - fee;
  const charged: Writes = new Map([[must(keys[0]), left ? { ...payer, lamports: left } : null]]);

  const { limit } = budgetOf(transaction);
  const progress = { writes: new Map(charged), logs: [], units: 0 };
  const runner = createRunner({ vm, programs, keys, bank, limit }, progress);
  const inner: Inner[][] = [];

  for (const [index, instruction] of instructions.entries()) {
    const calls: Inner[] = [];
    inner.push(calls);

    try {
      runner(instruction, 1, calls);
    } catch (error) {
      return { ...progress, err: errorAt(index, error), fee, inner, writes: charged };
    }
  }
  return { ...progress, err: null, fee, inner };
}

/** Runs instructions with every signature granted. Nobody pays their fee. */
export function runUnsigned(
  vm: Vm,
  instructions: Instruction[],
  bank: Bank,
  limit = MAX_UNITS - BUDGET_INSTRUCTION_UNITS,
): Outcome & { keys: Address[] } {
  const payer = solanaAddressOf('payer of unsigned instructions');
  const funds = {
    owner: SYSTEM_PROGRAM,
    lamports: 10n ** 12n,
    data: Buffer.of(),
    executable: false,
  };
  const read = overlay(bank.read, new Map([[payer, funds]]));

  const data = Buffer.of(SET_UNIT_LIMIT, 0, 0, 0, 0);
  data.writeUInt32LE(limit + BUDGET_INSTRUCTION_UNITS, 1);
  const budget = { programAddress: COMPUTE_BUDGET_PROGRAM, data };

  const transaction = resolve(compile(payer, [budget, ...instructions], SYSTEM_PROGRAM), read);
  const outcome = vm.run(transaction, { ...bank, read });
  outcome.writes.delete(payer);

  return {
    ...outcome,
    keys: transaction.keys,
    units: Math.max(0, outcome.units - BUDGET_INSTRUCTION_UNITS),
    logs: outcome.logs.slice(2),
    inner: outcome.inner.slice(1),
  };
}

/** A failure that belongs to no one instruction. */
class TransactionFailure extends Error {
  readonly err: TransactionError;

  constructor(err: TransactionError) {
    super(JSON.stringify(err));
    this.err = err;
  }
}

function errorAt(index: number, error: unknown): TransactionError {
  if (error instanceof ProgramError) return { InstructionError: [index, error.error] };
  if (error instanceof TransactionFailure) return error.err;
  throw error;
}

type Setting = { vm: Vm; programs: Program[]; keys: Address[]; bank: Bank; limit: number };
type Progress = Pick<Outcome, 'writes' | 'logs' | 'units'>;
type Runner = (instruction: PlainInstruction, depth: number, calls: Inner[], by?: Address) => void;

function createRunner({ vm, programs, keys, bank, limit }: Setting, progress: Progress): Runner {
  const { writes, logs } = progress;
  const read = overlay(bank.read, writes);

  function spend(units: number): void {
    const isOver = progress.units + units > limit;
    progress.units = Math.min(limit, progress.units + units);
    if (isOver) throw new ProgramError('ComputationalBudgetExceeded');
  }

  const runReal: Runner = (instruction, depth, calls) => {
    const left = limit - progress.units;
    const outcome = runUnsigned(vm, [toInstruction(instruction)], { ...bank, read }, left);
    const deeper = (height: number): number => height + depth - 1;

    progress.units += outcome.units;
    for (const line of outcome.logs) {
      logs.push(line.replace(/(?<=^Program \w+ invoke \[)\d/, (height) => `${deeper(+height)}`));
    }
    for (const call of outcome.inner.flat()) {
      calls.push({ ...call, stackHeight: deeper(call.stackHeight) });
    }
    for (const [address, account] of outcome.writes) writes.set(address, account);

    const { err } = outcome;
    if (err === null) return;
    if (typeof err === 'string' || 'DuplicateInstruction' in err) throw new TransactionFailure(err);
    if ('InstructionError' in err) throw new ProgramError(err.InstructionError[1]);

    const short = must(outcome.keys[err.InsufficientFundsForRent.account_index]);
    throw new TransactionFailure({
      InsufficientFundsForRent: { account_index: keys.indexOf(short) },
    });
  };

  const run: Runner = (instruction, depth, calls, by) => {
    const { program: id } = instruction;
    const program = programs.find((candidate) => candidate.id === id);
    if (!program && id !== COMPUTE_BUDGET_PROGRAM) return runReal(instruction, depth, calls);

    const before = progress.units;
    const logUnits = (): void => {
      const [used, left] = [progress.units - before, limit - before];
      if (program) logs.push(`Program ${id} consumed ${used} of ${left} compute units`);
    };

    logs.push(`Program ${id} invoke [${depth}]`);
    try {
      if (by !== id) spend(program?.units ?? BUDGET_INSTRUCTION_UNITS);
      program?.run(callOf(instruction, depth, calls));
    } catch (error) {
      logUnits();
      if (error instanceof ProgramError) logs.push(`Program ${id} failed: ${error.message}`);
      throw error;
    }
    logUnits();
    logs.push(`Program ${id} success`);
  };

  function callOf(caller: PlainInstruction, depth: number, calls: Inner[]): Call {
    function given(address: Address): PlainInstruction['accounts'][number] {
      const meta = caller.accounts.find((candidate) => candidate.address === address);
      if (!meta) throw new ProgramError('MissingAccount');
      return meta;
    }

    function writable(address: Address): Account | null {
      if (!given(address).isWritable) throw new ProgramError('ReadonlyDataModified');
      return read(address);
    }

    function owned(address: Address): Account {
      const account = writable(address);
      if (account?.owner !== caller.program) throw new ProgramError('ExternalAccountDataModified');
      return account;
    }

    return {
      ...caller,
      time: bank.time,
      slot: bank.slot,
      rentOf: vm.rentOf,
      log: (line) => logs.push(line),
      read: (address) => read(given(address).address),
      write: (address, data) => writes.set(address, { ...owned(address), data }),

      close(address, heir) {
        const { lamports } = owned(address);
        const empty = { owner: SYSTEM_PROGRAM, lamports: 0n, data: Buffer.of(), executable: false };
        const account = writable(heir) ?? empty;
        writes.set(heir, { ...account, lamports: account.lamports + lamports });
        writes.set(address, null);
      },

      invoke({ programAddress: program, accounts: wanted = [], data: bytes }, ...signers) {
        if (!keys.includes(program)) throw new ProgramError('MissingAccount');
        const pdas = signers.map((seeds) => pda(caller.program, ...seeds));

        const accounts = wanted.map(({ address, role }) => {
          const [isSigner, isWritable] = [isSignerRole(role), isWritableRole(role)];
          const held = given(address);
          const maySign = held.isSigner || pdas.includes(address);
          if ((isSigner && !maySign) || (isWritable && !held.isWritable)) {
            throw new ProgramError('PrivilegeEscalation');
          }
          return { address, isSigner, isWritable };
        });

        const data = Buffer.from(bytes ?? []);
        const addresses = accounts.map(({ address }) => address);
        calls.push({ program, accounts: addresses, data, stackHeight: depth + 1 });
        run({ program, accounts, data }, depth + 1, calls, caller.program);
      },
    };
  }

  return run;
}
