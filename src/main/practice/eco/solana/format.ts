import { type Address, getU32Codec, getU64Codec, isAddress } from '@solana/kit';
import { hexToBytes, maxUint64, pad } from 'viem';
import { TOKEN_PROGRAM, UNSERVED_WALLET, usdcMint } from '../../solana/addresses.ts';
import { discriminator } from '../../solana/anchor.ts';
import { tokenAccountOf } from '../../solana/tokens.ts';
import type { Meta } from '../../solana/wire.ts';
import type { Format } from '../book.ts';
import type { Route } from '../intent.ts';
import { toAddress, toWord } from './addresses.ts';
import { fundInstruction, readonly, writable } from './instructions.ts';
import { CALLDATA_WITH_ACCOUNTS, hashReward, hexOf, portalPda, ROUTE, SEEDS } from './layouts.ts';

const TRANSFER_CHECKED = 12;
const TOKEN_MESSENGER = 'CCTPV2vPZJS2u2BBsUoscuikbYjnpFmbFsvVuJdgUMQe' as Address;
const EXECUTOR = portalPda(SEEDS.executor);

const u32 = (value: number): Uint8Array => getU32Codec().encode(value) as Uint8Array;
const u64 = (value: bigint): Uint8Array => getU64Codec().encode(value) as Uint8Array;

export const SOLANA_FORMAT: Format = {
  maxAmount: maxUint64,
  thief: `0x${'6660'.repeat(16)}`,
  unserved: toWord(tokenAccountOf(UNSERVED_WALLET, usdcMint())),
  takesCalls: false,

  parseAddress: (text) => (isAddress(text) ? toWord(text) : undefined),
  showAddress: toAddress,
  encodeRoute: (route) => hexOf(ROUTE.encode(route)),
  hashReward,

  decodeRoute(bytes) {
    try {
      const route = ROUTE.decode(hexToBytes(bytes));
      // The Portal hashes the route as it would write it, so other bytes can never be filled.
      return hexOf(ROUTE.encode(route)) === bytes ? route : undefined;
    } catch {
      return undefined;
    }
  },

  // As DepositAddress_USDCTransfer_Solana.sol in eco/eco-routes. It creates no token account.
  transferTo(wallet, { token, amount }) {
    const mint = toAddress(token.address);
    const data = [Buffer.of(TRANSFER_CHECKED), u64(amount), Buffer.of(token.decimals)];

    return oneCall(TOKEN_PROGRAM, data, [
      writable(tokenAccountOf(EXECUTOR, mint)),
      readonly(mint),
      writable(tokenAccountOf(toAddress(wallet), mint)),
      readonly(EXECUTOR),
    ]);
  },

  burnFor(recipient, { amount }, maxFee) {
    const parties = [hexToBytes(pad(recipient)), Buffer.alloc(32)];
    const tag = discriminator('global:deposit_for_burn');
    return oneCall(TOKEN_MESSENGER, [
      tag,
      u64(amount),
      u32(3),
      ...parties,
      u64(maxFee),
      u32(1_000),
    ]);
  },

  // Only `fund`, as in Eco's CLI. With `publish` and an EVM route, it would not fit a transaction.
  fundingOf(intent, portal, funder) {
    const { accounts, data } = fundInstruction(intent, toAddress(funder));
    const instruction = {
      programId: toAddress(portal),
      accounts: accounts.map(({ address, ...roles }) => ({ pubkey: address, ...roles })),
      data: data.toString('base64'),
    };
    return { type: 'svm', feePayer: toAddress(funder), instructions: [instruction] };
  },
};

function oneCall(program: Address, parts: Uint8Array[], accounts: Meta[] = []): Route['calls'] {
  const calldata = { data: hexOf(Buffer.concat(parts)), accountCount: accounts.length };
  const data = hexOf(CALLDATA_WITH_ACCOUNTS.encode({ calldata, accounts }));
  return [{ target: toWord(program), data, value: 0n }];
}
