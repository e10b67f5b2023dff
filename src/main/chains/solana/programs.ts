// The addresses and instructions of the programs that a payment uses.
import { createHash } from 'node:crypto';
import { ed25519 } from '@noble/curves/ed25519';
import { base58 } from '@scure/base';
import type { SolanaAddress } from '../../../shared/families/solana.ts';
import type { AccountMeta, Instruction } from '../../journal/model/records.ts';

export const SYSTEM_PROGRAM = '11111111111111111111111111111111';
export const TOKEN_PROGRAM = 'TokenkegQfeZyiNwAJbNbGKPFXCWuBvf9Ss623VQ5DA';
export const TOKEN_2022_PROGRAM = 'TokenzQdBNbLqP5VEhdkAS6EPFLC1PHnBqCXEpPxuEb';
export const ASSOCIATED_TOKEN_PROGRAM = 'ATokenGPvbdGVxr1b2hvZbsiqW5xWH25efTNsLJA8knL';
export const COMPUTE_BUDGET_PROGRAM = 'ComputeBudget111111111111111111111111111111';

/** The one that exchanges and Relay read. Solana's own memo package now defaults to a newer one. */
export const MEMO_PROGRAM = 'MemoSq4gqABAXKb96qnH8TysNcWxMyWCqXgDLGmfcHr';

export const TOKEN_PROGRAMS: readonly string[] = [TOKEN_PROGRAM, TOKEN_2022_PROGRAM];

/** The first bytes of the token programs' instructions. */
export const TOKEN_INSTRUCTIONS = {
  transfer: [3],
  transferChecked: [12],
  transferCheckedWithFee: [26, 1],
};

/** The first bytes of the System program's `Transfer`. */
export const SYSTEM_TRANSFER = [2, 0, 0, 0];

export type Mint = {
  address: SolanaAddress;
  program: SolanaAddress;
  decimals: number;
  /** Token-2022: its issuer can set a fee on transfers, whatever that fee is now. */
  canChargeFee: boolean;
};

export const readonly = (address: SolanaAddress): AccountMeta => ({ address });
export const writable = (address: SolanaAddress): AccountMeta => ({ address, isWritable: true });

/** Whether a private key can exist for it. A program-derived address has none. */
export function isOnCurve(bytes: Uint8Array): boolean {
  try {
    ed25519.ExtendedPoint.fromHex(bytes);
    return true;
  } catch {
    return false;
  }
}

/** A program-derived address: the first hash of the seeds, from bump 255 down, that is off the curve. */
export function derivedAddress(
  program: SolanaAddress,
  ...seeds: (string | Uint8Array)[]
): SolanaAddress {
  for (let bump = 255; ; bump--) {
    const parts = [...seeds, Uint8Array.of(bump), base58.decode(program), 'ProgramDerivedAddress'];
    const bytes = parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest();
    if (!isOnCurve(bytes)) return base58.encode(bytes);
  }
}

export function associatedAccount(
  owner: SolanaAddress,
  { address, program }: Pick<Mint, 'address' | 'program'>,
): SolanaAddress {
  return derivedAddress(ASSOCIATED_TOKEN_PROGRAM, ...[owner, program, address].map(base58.decode));
}

export function u64(value: bigint): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE(value);
  return bytes;
}

export function u32(value: number): Buffer {
  return u64(BigInt(value)).subarray(0, 4);
}

export function instruction(
  program: SolanaAddress,
  accounts: AccountMeta[],
  ...data: (Uint8Array | number[])[]
): Instruction {
  const bytes = Buffer.concat(data.map((part) => Uint8Array.from(part)));
  return { program, accounts, data: `0x${bytes.toString('hex')}` };
}

export function dataOf({ data }: Pick<Instruction, 'data'>): Buffer {
  return Buffer.from(data.slice(2), 'hex');
}

/** Where the issuer can set a fee, this names a fee of zero, and so fails rather than pay too little. */
export function transferChecked(
  mint: Mint,
  owner: SolanaAddress,
  from: SolanaAddress,
  to: SolanaAddress,
  amount: bigint,
): Instruction {
  const accounts = [
    writable(from),
    readonly(mint.address),
    writable(to),
    { address: owner, isSigner: true as const },
  ];
  const terms = [u64(amount), [mint.decimals]];

  return mint.canChargeFee
    ? instruction(
        mint.program,
        accounts,
        TOKEN_INSTRUCTIONS.transferCheckedWithFee,
        ...terms,
        u64(0n),
      )
    : instruction(mint.program, accounts, TOKEN_INSTRUCTIONS.transferChecked, ...terms);
}

export function transferSol(from: SolanaAddress, to: SolanaAddress, lamports: bigint): Instruction {
  const accounts = [{ ...writable(from), isSigner: true as const }, writable(to)];
  return instruction(SYSTEM_PROGRAM, accounts, SYSTEM_TRANSFER, u64(lamports));
}

/** `CreateIdempotent`. It does nothing if the account exists, and fails if that has another owner. */
export function createAssociatedAccount(
  payer: SolanaAddress,
  owner: SolanaAddress,
  mint: Mint,
): Instruction {
  const accounts = [
    { ...writable(payer), isSigner: true as const },
    writable(associatedAccount(owner, mint)),
    ...[owner, mint.address, SYSTEM_PROGRAM, mint.program].map(readonly),
  ];
  return instruction(ASSOCIATED_TOKEN_PROGRAM, accounts, [1]);
}

export function memo(text: string): Instruction {
  return instruction(MEMO_PROGRAM, [], Buffer.from(text));
}

/** The priority fee is the price times `units`, however few are used. */
export function computeBudget(units: number, microLamports: bigint): Instruction[] {
  return [
    instruction(COMPUTE_BUDGET_PROGRAM, [], [2], u32(units)),
    instruction(COMPUTE_BUDGET_PROGRAM, [], [3], u64(microLamports)),
  ];
}
