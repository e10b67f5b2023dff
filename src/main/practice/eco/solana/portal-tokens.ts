// The Portal takes three further accounts for each token that it moves: from, to, and the mint.
import { type Address, createNoopSigner } from '@solana/kit';
import { getTransferSolInstruction } from '@solana-program/system';
import { getCreateAssociatedTokenInstruction, type Token } from '@solana-program/token';
import { maxUint64 } from 'viem';
import { chunked } from '../../../../shared/collections.ts';
import {
  ASSOCIATED_TOKEN_PROGRAM,
  SYSTEM_PROGRAM,
  TOKEN_2022_PROGRAM,
  TOKEN_PROGRAM,
} from '../../solana/addresses.ts';
import { failCheck } from '../../solana/anchor.ts';
import { type Call, ProgramError, type Seeds } from '../../solana/program.ts';
import {
  asMint,
  asToken,
  TOKEN_PROGRAMS,
  tokenAccountOf,
  transferChecked,
} from '../../solana/tokens.ts';
import type { Meta } from '../../solana/wire.ts';
import type { Reward } from '../intent.ts';
import { toAddress } from './addresses.ts';
import { fail } from './portal-errors.ts';

export const ACCOUNTS_PER_TOKEN = 3;

/** The programs that end the named accounts of `fund` and `fulfill`. */
export const FUNDING_PROGRAMS = {
  token: { program: TOKEN_PROGRAM },
  token2022: { program: TOKEN_2022_PROGRAM },
  associatedToken: { program: ASSOCIATED_TOKEN_PROGRAM },
  system: { program: SYSTEM_PROGRAM },
};

/** Those that end the named accounts of `refund` and `withdraw`. */
export const PAYING_PROGRAMS = {
  token: FUNDING_PROGRAMS.token,
  token2022: FUNDING_PROGRAMS.token2022,
  system: FUNDING_PROGRAMS.system,
};

export type Transfer = { from: Address; to: Address; mint: Address; program: Address };

export function transfersIn(call: Call, accounts: Meta[]): Transfer[] {
  const addresses = accounts.map(({ address }) => address);

  return chunked(addresses, ACCOUNTS_PER_TOKEN).map(([from, to, mint]) => {
    if (!from || !to || !mint) fail(call, 'InvalidTokenTransferAccounts');

    const ownerOf = (address: Address): Address => call.read(address)?.owner ?? SYSTEM_PROGRAM;
    const program = ownerOf(mint);
    if (ownerOf(from) !== program || (hasData(call, to) && ownerOf(to) !== program)) {
      fail(call, 'InvalidTokenTransferAccounts');
    }
    if (!TOKEN_PROGRAMS.includes(program)) fail(call, 'InvalidTokenProgram');
    return { from, to, mint, program };
  });
}

/** By mint. A token that is listed twice is owed the sum. */
export function amountsOf(call: Call, tokens: Reward['tokens']): Map<Address, bigint> {
  const amounts = new Map<Address, bigint>();

  for (const { token, amount } of tokens) {
    const sum = (amounts.get(toAddress(token)) ?? 0n) + amount;
    if (sum > maxUint64) fail(call, 'TokenAmountOverflow');
    amounts.set(toAddress(token), sum);
  }
  return amounts;
}

export function hasData(call: Call, address: Address): boolean {
  return Boolean(call.read(address)?.data.length);
}

export function lamportsOf(call: Call, address: Address): bigint {
  return call.read(address)?.lamports ?? 0n;
}

export function tokenAt(call: Call, address: Address): Token {
  const token = asToken(call.read(address));
  if (!token) throw new ProgramError('InvalidAccountData');
  return token;
}

export function least(one: bigint, other: bigint): bigint {
  return one < other ? one : other;
}

/** An address that has signed the transaction, or a PDA with its seeds. */
export type Authority = { address: Address; seeds?: Seeds };

export function moveTokens(call: Call, transfer: Transfer, by: Authority, amount: bigint): void {
  if (amount <= 0n) return;

  const { from: source, to: destination, mint, program } = transfer;
  const { decimals } = asMint(call.read(mint)) ?? failCheck(call, 'AccountDidNotDeserialize');
  const fields = { source, destination, mint, authority: by.address, amount, decimals };
  call.invoke(transferChecked(fields, program), by.seeds ?? []);
}

export function moveLamports(
  call: Call,
  by: Authority,
  destination: Address,
  amount: bigint,
): void {
  if (amount <= 0n) return;

  const source = createNoopSigner(by.address);
  call.invoke(getTransferSolInstruction({ source, destination, amount }), by.seeds ?? []);
}

type Funding = { payer: Address; funder: Address; owner: Address; amounts: Map<Address, bigint> };

/**
 * Tops up the owner's token accounts as far as the funder can, and creates them at the payer's
 * cost. Gives how many of the mints then have their whole amount.
 */
export function fundTokens(call: Call, transfers: Transfer[], funding: Funding): number {
  const { payer, funder, owner, amounts } = funding;
  const funded = new Set<Address>();

  for (const transfer of transfers) {
    const { from, to, mint, program: tokenProgram } = transfer;
    const amount = amounts.get(mint) ?? fail(call, 'InvalidMint');
    if (to !== tokenAccountOf(owner, mint, tokenProgram)) fail(call, 'InvalidAta');

    if (!hasData(call, to)) {
      const creation = { payer: createNoopSigner(payer), ata: to, owner, mint, tokenProgram };
      call.invoke(getCreateAssociatedTokenInstruction(creation));
    }
    const gap = amount - tokenAt(call, to).amount;
    moveTokens(call, transfer, { address: funder }, least(gap, tokenAt(call, from).amount));
    if (tokenAt(call, to).amount >= amount) funded.add(mint);
  }
  return funded.size;
}
