import { type Address, createNoopSigner, type Instruction } from '@solana/kit';
import {
  getCreateAssociatedTokenIdempotentInstruction,
  getMintDecoder,
  getMintSize,
  getTokenDecoder,
  getTokenSize,
  getTransferCheckedInstruction,
  type Mint,
  type Token,
} from '@solana-program/token';
import { formatUnits } from 'viem';
import type { Account } from './accounts.ts';
import {
  ASSOCIATED_TOKEN_PROGRAM,
  bytesOf,
  TOKEN_2022_PROGRAM,
  TOKEN_PROGRAM,
} from './addresses.ts';
import { pda } from './program.ts';

export const TOKEN_PROGRAMS = [TOKEN_PROGRAM, TOKEN_2022_PROGRAM];

// Token-2022 pads a mint with extensions to a token account's size, and the next byte tells which.
const MINT_TYPE = 1;
const TOKEN_TYPE = 2;

const tokenDecoder = getTokenDecoder();
const mintDecoder = getMintDecoder();

function holds(account: Account | null, size: number, type: number): account is Account {
  if (!account || !TOKEN_PROGRAMS.includes(account.owner)) return false;
  return account.data.length === size || account.data[getTokenSize()] === type;
}

/** Null unless it is an initialized token account. */
export function asToken(account: Account | null): Token | null {
  const token = holds(account, getTokenSize(), TOKEN_TYPE) && tokenDecoder.decode(account.data);
  return token && token.state !== 0 ? token : null;
}

export function asMint(account: Account | null): Mint | null {
  const mint = holds(account, getMintSize(), MINT_TYPE) ? mintDecoder.decode(account.data) : null;
  return mint?.isInitialized ? mint : null;
}

export function tokenAccountOf(owner: Address, mint: Address, program = TOKEN_PROGRAM): Address {
  return pda(ASSOCIATED_TOKEN_PROGRAM, bytesOf(owner), bytesOf(program), bytesOf(mint));
}

/** Does nothing where the account exists. */
export function createTokenAccount(
  payer: Address,
  owner: Address,
  mint: Address,
  tokenProgram = TOKEN_PROGRAM,
): Instruction {
  return getCreateAssociatedTokenIdempotentInstruction({
    payer: createNoopSigner(payer),
    ata: tokenAccountOf(owner, mint, tokenProgram),
    owner,
    mint,
    tokenProgram,
  });
}

type Transfer = {
  source: Address;
  destination: Address;
  authority: Address;
  mint: Address;
  amount: bigint;
  decimals: number;
};

export function transferChecked(transfer: Transfer, programAddress = TOKEN_PROGRAM): Instruction {
  const authority = createNoopSigner(transfer.authority);
  return getTransferCheckedInstruction({ ...transfer, authority }, { programAddress });
}

export type TokenAmount = {
  amount: string;
  decimals: number;
  uiAmount: number | null;
  uiAmountString: string;
};

export function tokenAmount(amount: bigint, decimals: number): TokenAmount {
  const uiAmountString = formatUnits(amount, decimals);
  return { amount: `${amount}`, decimals, uiAmount: Number(uiAmountString), uiAmountString };
}
