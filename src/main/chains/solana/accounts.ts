// Reads accounts, and what the token programs keep in them.
import { base58 } from '@scure/base';
import { z } from 'zod';
import { chunked, must, unique } from '../../../shared/collections.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { NATIVE_SOL, type SolanaAddress } from '../../../shared/families/solana.ts';
import { associatedAccount, type Mint, TOKEN_PROGRAM, TOKEN_PROGRAMS } from './programs.ts';
import { atSlot, base64Data, confirmed, type SolanaSnapshot } from './snapshot.ts';

export const lamports = z.number().nonnegative().refine(Number.isInteger).transform(BigInt);

export const accountSchema = z.object({
  owner: z.string(),
  lamports,
  executable: z.boolean(),
  data: base64Data,
});

export type SolanaAccount = z.output<typeof accountSchema>;

export type TokenAccount = {
  mint: SolanaAddress;
  owner: SolanaAddress;
  amount: bigint;
  isFrozen: boolean;
};

export type MintState = Mint & {
  /** Of an associated token account, which sets its rent. */
  accountBytes: number;
  /** Why a payment would not arrive whole, to follow "because". */
  obstacle: string | null;
};

const ACCOUNTS_PER_REQUEST = 100;

/** Enough for a mint with its extensions. A recipient may be a program's account of megabytes. */
const DATA_SLICE = { offset: 0, length: 2_048 };

const [MINT_BYTES, TOKEN_ACCOUNT_BYTES, MULTISIG_BYTES] = [82, 165, 355];
const FROZEN_STATE = 2;

/** Token-2022 puts a byte for the kind after the first 165, and then the extensions. */
const KINDS = { mint: 1, account: 2 };
const EXTENSIONS = { transferFee: 1, transferHook: 14, pausable: 26 };

/** What each of those adds to a token account. Every associated one also has an immutable owner. */
const BYTES_ADDED = { always: 5, transferFee: 12, transferHook: 5, pausable: 4 };

/** Where the older and the newer fee's basis points are. */
const FEE_OFFSETS = [88, 106];

/** Null for one that does not exist. */
export function readAccounts(
  chain: SolanaSnapshot,
  addresses: readonly SolanaAddress[],
): Promise<(SolanaAccount | null)[]> {
  const { node, accounts } = chain;
  const options = { ...confirmed(chain), encoding: 'base64', dataSlice: DATA_SLICE };
  const unread = unique(addresses).filter((address) => !accounts.has(address));

  for (const some of chunked(unread, ACCOUNTS_PER_REQUEST)) {
    const schema = atSlot(z.array(accountSchema.nullable()).length(some.length));
    const reply = node.ask('getMultipleAccounts', [some, options], schema);
    for (const [index, address] of some.entries())
      accounts.set(
        address,
        reply.then(({ value }) => value[index] ?? null),
      );
  }
  return Promise.all(addresses.map((address) => must(accounts.get(address))));
}

export async function readAccount(
  chain: SolanaSnapshot,
  address: SolanaAddress,
): Promise<SolanaAccount | null> {
  return (await readAccounts(chain, [address]))[0] ?? null;
}

export function asTokenAccount(account: SolanaAccount | null): TokenAccount | null {
  if (!account || !isOfKind(account, TOKEN_ACCOUNT_BYTES, KINDS.account)) return null;

  const { data } = account;
  return {
    mint: base58.encode(data.subarray(0, 32)),
    owner: base58.encode(data.subarray(32, 64)),
    amount: data.readBigUInt64LE(64),
    isFrozen: data[108] === FROZEN_STATE,
  };
}

export function asMint(address: SolanaAddress, account: SolanaAccount | null): MintState | null {
  if (!account || !isOfKind(account, MINT_BYTES, KINDS.mint)) return null;

  const extensions = extensionsIn(account.data);
  const [fee, hook] = [
    extensions.get(EXTENSIONS.transferFee),
    extensions.get(EXTENSIONS.transferHook),
  ];
  const added =
    BYTES_ADDED.always +
    (fee ? BYTES_ADDED.transferFee : 0) +
    (hook ? BYTES_ADDED.transferHook : 0) +
    (extensions.has(EXTENSIONS.pausable) ? BYTES_ADDED.pausable : 0);

  const takesFee = fee && FEE_OFFSETS.some((offset) => fee.readUInt16LE(offset) > 0);
  const runsHook = hook?.subarray(32).some((byte) => byte !== 0);
  return {
    address,
    program: account.owner,
    decimals: account.data.readUInt8(44),
    canChargeFee: fee !== undefined,
    accountBytes: TOKEN_ACCOUNT_BYTES + (account.owner === TOKEN_PROGRAM ? 0 : added),
    obstacle: takesFee
      ? 'its issuer takes a fee on each transfer, so the recipient would get too little'
      : runsHook
        ? 'its issuer runs a program of its own on each transfer, which Waybill cannot check'
        : null,
  };
}

export async function readMint(chain: SolanaSnapshot, address: SolanaAddress): Promise<MintState> {
  const mint = asMint(address, await readAccount(chain, address));
  if (!mint)
    throw new RefusedError(
      `The configuration lists ${address} as a token on ${chain.name}, and it is no mint.`,
    );
  return mint;
}

/** What an owner has in its associated token account, which is the one that the desk pays from. */
export async function tokenBalance(
  chain: SolanaSnapshot,
  token: SolanaAddress,
  owner: SolanaAddress,
): Promise<bigint> {
  if (token === NATIVE_SOL) return (await readAccount(chain, owner))?.lamports ?? 0n;

  const held = asTokenAccount(
    await readAccount(chain, associatedAccount(owner, await readMint(chain, token))),
  );
  return held?.owner === owner ? held.amount : 0n;
}

/** The lamports that an account of this size must hold. The rate has changed, so it is asked for. */
export function readRent({ node, once }: SolanaSnapshot, bytes: number): Promise<bigint> {
  return once(`rent ${bytes}`, () =>
    node.ask('getMinimumBalanceForRentExemption', [bytes], lamports),
  );
}

function isOfKind({ owner, data }: SolanaAccount, bytes: number, kind: number): boolean {
  if (!TOKEN_PROGRAMS.includes(owner) || data.length === MULTISIG_BYTES) return false;
  return data.length === bytes || data[TOKEN_ACCOUNT_BYTES] === kind;
}

function extensionsIn(data: Buffer): Map<number, Buffer> {
  const extensions = new Map<number, Buffer>();

  for (let at = TOKEN_ACCOUNT_BYTES + 1; at + 4 <= data.length; ) {
    const end = at + 4 + data.readUInt16LE(at + 2);
    if (end <= data.length) extensions.set(data.readUInt16LE(at), data.subarray(at + 4, end));
    at = end;
  }
  return extensions;
}
