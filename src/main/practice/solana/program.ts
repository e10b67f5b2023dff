// Bridge programs cannot be compiled here, so a function stands in for each. See `runtime.ts`.
import { createHash } from 'node:crypto';
import {
  AccountRole,
  type Address,
  type Instruction,
  isOffCurveAddress,
  type ReadonlyUint8Array,
} from '@solana/kit';
import type { Read } from './accounts.ts';
import { addressFrom, bytesOf } from './addresses.ts';
import type { SolanaChain } from './chain.ts';
import type { InstructionError } from './vm.ts';
import type { Meta, PlainInstruction } from './wire.ts';

export type Program = {
  id: Address;
  /** The compute units of each call, besides those of other programs that it invokes. */
  units: number;
  /** Throws `ProgramError` to fail the whole transaction. It must change nothing but by `call`. */
  run(call: Call): void;
  /** Runs at every start, and does nothing on a chain that already has its accounts. */
  install?(chain: SolanaChain): void;
};

export type Seeds = (string | ReadonlyUint8Array)[];

/** One instruction, and what a real program could do with it. Each works only on its `accounts`. */
export type Call = PlainInstruction & {
  /** The Clock sysvar's, in Unix seconds. */
  time: number;
  slot: number;
  read: Read;
  rentOf(bytes: number): bigint;
  /** Calls another program, real or not. Each of `signers` gives the seeds of a PDA, with no bump. */
  invoke(instruction: Instruction, ...signers: Seeds[]): void;
  /** Replaces the data of an account that the program owns. */
  write(address: Address, data: Buffer): void;
  /** Deletes an account that the program owns, and gives its lamports to `heir`. */
  close(address: Address, heir: Address): void;
  /** Adds a whole line to the logs, such as `Program log: Instruction: Fund`. */
  log(line: string): void;
};

export class ProgramError extends Error {
  readonly error: InstructionError;

  constructor(error: InstructionError) {
    super(describeInstructionError(error));
    this.error = error;
  }
}

const DESCRIPTIONS: Record<string, string> = {
  ComputationalBudgetExceeded: 'Computational budget exceeded',
  ExternalAccountDataModified: 'instruction modified data of an account it does not own',
  InvalidAccountData: 'invalid account data for instruction',
  MissingAccount: 'An account required by the instruction is missing',
  PrivilegeEscalation: 'Cross-program invocation with unauthorized signer or writable account',
  ReadonlyDataModified: 'instruction modified data of a read-only account',
};

function describeInstructionError(error: InstructionError): string {
  return typeof error === 'string'
    ? (DESCRIPTIONS[error] ?? error)
    : `custom program error: 0x${error.Custom.toString(16)}`;
}

/** kit's own is asynchronous, which would let another request in halfway through a transaction. */
export function findPda(program: Address, seeds: Seeds): { address: Address; bump: number } {
  const seeded = createHash('sha256');
  for (const seed of seeds) seeded.update(seed as string | Uint8Array);

  for (let bump = 255; ; bump--) {
    const hash = seeded.copy().update(Buffer.of(bump)).update(bytesOf(program));
    const address = addressFrom(hash.update('ProgramDerivedAddress').digest());
    if (isOffCurveAddress(address)) return { address, bump };
  }
}

export function pda(program: Address, ...seeds: Seeds): Address {
  return findPda(program, seeds).address;
}

export function toInstruction({ program, accounts, data }: PlainInstruction): Instruction {
  const roleOf = ({ isSigner, isWritable }: Meta): AccountRole => {
    if (isSigner) return isWritable ? AccountRole.WRITABLE_SIGNER : AccountRole.READONLY_SIGNER;
    return isWritable ? AccountRole.WRITABLE : AccountRole.READONLY;
  };
  return {
    programAddress: program,
    accounts: accounts.map((meta) => ({ address: meta.address, role: roleOf(meta) })),
    data,
  };
}
