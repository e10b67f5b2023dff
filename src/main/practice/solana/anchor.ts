// What Anchor adds to every program: discriminators, account checks, errors and events.
import { createHash } from 'node:crypto';
import {
  AccountRole,
  type Address,
  createNoopSigner,
  type Decoder,
  type ReadonlyUint8Array,
} from '@solana/kit';
import { getCreateAccountInstruction } from '@solana-program/system';
import { type Call, ProgramError, pda, type Seeds } from './program.ts';

const ERRORS = {
  InstructionFallbackNotFound: 101,
  InstructionDidNotDeserialize: 102,
  ConstraintMut: 2000,
  ConstraintHasOne: 2001,
  ConstraintSigner: 2002,
  ConstraintRaw: 2003,
  ConstraintSeeds: 2006,
  ConstraintExecutable: 2007,
  ConstraintAssociated: 2009,
  ConstraintAddress: 2012,
  ConstraintTokenOwner: 2015,
  AccountDiscriminatorMismatch: 3002,
  AccountDidNotDeserialize: 3003,
  AccountNotEnoughKeys: 3005,
  AccountOwnedByWrongProgram: 3007,
  InvalidProgramId: 3008,
  AccountNotSigner: 3010,
  AccountNotInitialized: 3012,
};

const FIRST_OWN_ERROR = 6000;
const EVENT_PREFIX = 'Program data: ';

/** Starts the data of a program's call to itself, which carries an event. */
const EVENT_CALL_TAG = discriminator('anchor:event').reverse();
const EVENT_AUTHORITY_SEED = '__event_authority';

/** The eight bytes of a name such as `global:fund`, `account:Vault` or `event:IntentFunded`. */
export function discriminator(name: string): Buffer {
  return createHash('sha256').update(name).digest().subarray(0, 8);
}

export function tagged(name: string, body: ReadonlyUint8Array): Buffer {
  return Buffer.concat([discriminator(name), body as Uint8Array]);
}

type Fail<Name> = (call: Call, name: Name) => never;

function failWith(call: Call, name: string, code: number): never {
  call.log(`Program log: AnchorError occurred. Error Code: ${name}. Error Number: ${code}.`);
  throw new ProgramError({ Custom: code });
}

/** Fails with one of Anchor's own errors. */
export const failCheck: Fail<keyof typeof ERRORS> = (call, name) =>
  failWith(call, name, ERRORS[name]);

/** Fails with a program's own errors, which Anchor numbers in the order of its `#[error_code]`. */
export function failing<const Name extends string>(names: readonly Name[]): Fail<Name> {
  return (call, name) => failWith(call, name, FIRST_OWN_ERROR + names.indexOf(name));
}

/** As `failing`, given the place in `#[error_code]` of only those errors that are used. */
export function failingAt<Name extends string>(places: Record<Name, number>): Fail<Name> {
  return (call, name) => failWith(call, name, FIRST_OWN_ERROR + places[name]);
}

/** Runs the handler that the data names. Handlers are keyed as in Rust, such as `deposit_token`. */
export function dispatch(call: Call, handlers: Record<string, (call: Call) => void>): void {
  const tag = call.data.subarray(0, 8);
  if (EVENT_CALL_TAG.equals(tag)) {
    const [authority] = call.accounts;
    if (!authority?.isSigner) failCheck(call, 'ConstraintSigner');
    if (authority.address !== eventAuthorityOf(call.program)) failCheck(call, 'ConstraintSeeds');
    return;
  }

  const found = Object.entries(handlers).find(([name]) =>
    discriminator(`global:${name}`).equals(tag),
  );
  if (!found) failCheck(call, 'InstructionFallbackNotFound');

  const [name, handle] = found;
  const title = name.replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase());
  call.log(`Program log: Instruction: ${title}`);
  handle(call);
}

export function argumentsOf<T>(call: Call, decoder: Decoder<T>): T {
  try {
    return decoder.decode(call.data, 8);
  } catch {
    return failCheck(call, 'InstructionDidNotDeserialize');
  }
}

type Constraint = { signer?: true; mut?: true; program?: Address };

/** Names the accounts in the order of a `#[derive(Accounts)]` struct, and checks each. */
export function accountsOf<Name extends string>(
  call: Call,
  constraints: Record<Name, Constraint>,
): Record<Name, Address> & { remaining: Call['accounts'] } {
  const named = Object.entries<Constraint>(constraints).map(([name, wanted], index) => {
    const given = call.accounts[index] ?? failCheck(call, 'AccountNotEnoughKeys');
    if (wanted.signer && !given.isSigner) failCheck(call, 'AccountNotSigner');
    if (wanted.program && given.address !== wanted.program) failCheck(call, 'InvalidProgramId');
    if (wanted.mut && !given.isWritable) failCheck(call, 'ConstraintMut');
    return [name, given.address];
  });
  return { ...Object.fromEntries(named), remaining: call.accounts.slice(named.length) };
}

/** Creates the program's PDA for `seeds`, at `payer`'s cost. It fails if that has lamports. */
export function createPda(call: Call, payer: Address, seeds: Seeds, data: Buffer): void {
  const address = pda(call.program, ...seeds);
  const creation = getCreateAccountInstruction({
    payer: createNoopSigner(payer),
    newAccount: createNoopSigner(address),
    lamports: call.rentOf(data.length),
    space: data.length,
    programAddress: call.program,
  });
  call.invoke(creation, seeds);
  call.write(address, data);
}

export function emit(call: Call, event: string, body: ReadonlyUint8Array): void {
  call.log(`${EVENT_PREFIX}${tagged(`event:${event}`, body).toString('base64')}`);
}

export function eventAuthorityOf(program: Address): Address {
  return pda(program, EVENT_AUTHORITY_SEED);
}

/** As `emit_cpi!`: the event is the data of an inner instruction, and is not in the logs. */
export function emitByCall(
  call: Call,
  authority: Address,
  event: string,
  body: ReadonlyUint8Array,
): void {
  if (authority !== eventAuthorityOf(call.program)) failCheck(call, 'ConstraintSeeds');

  const accounts = [{ address: authority, role: AccountRole.READONLY_SIGNER }];
  const data = Buffer.concat([EVENT_CALL_TAG, tagged(`event:${event}`, body)]);
  call.invoke({ programAddress: call.program, accounts, data }, [EVENT_AUTHORITY_SEED]);
}

/** The body of each event of this name in a transaction's logs. */
export function eventsIn(logs: string[], event: string): Buffer[] {
  const tag = discriminator(`event:${event}`);

  return logs
    .filter((line) => line.startsWith(EVENT_PREFIX))
    .map((line) => Buffer.from(line.slice(EVENT_PREFIX.length), 'base64'))
    .filter((bytes) => tag.equals(bytes.subarray(0, 8)))
    .map((bytes) => bytes.subarray(8));
}
