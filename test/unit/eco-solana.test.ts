// Eco's encodings on Solana, against Eco's own vectors and against @solana/kit.
import { getAddressEncoder, getProgramDerivedAddress } from '@solana/kit';
import { findAssociatedTokenPda, TOKEN_PROGRAM_ADDRESS } from '@solana-program/token';
import { type Hex, keccak256, toHex } from 'viem';
import { describe, expect, test } from 'vitest';
import { decodeRoute, encodeRoute, hashParts } from '../../src/main/rails/eco/intent.ts';
import { decode, encodeReward, readReward } from '../../src/main/rails/eco/solana/borsh.ts';
import { paymentTo } from '../../src/main/rails/eco/solana/route.ts';
import { FIXTURES, recorded } from '../support/recordings.ts';

const PORTAL: any = 'EcooswwC1NggsckZyF5SeAL9WsgJs3UhPbrqY1apV73F';
const USDC: any = 'EPjFWdd5AufqSSqeM2qN1xzybapC8G4wEGGkZwyTDt1v';
const WALLET: any = '5nChimm7uJNx3JWPxZqH3xuunqL2dvHB4F4uQJHSYTPQ';

const MINT = { address: USDC, program: TOKEN_PROGRAM_ADDRESS, decimals: 6, canChargeFee: false };

describe.runIf(FIXTURES)("Eco's hash vectors", () => {
  const vectors = () => recorded('solana/eco-hash-vectors.json');

  test('a route is read, and written again to the same hash', () => {
    const { borsh, hash } = vectors().route;
    const route = decodeRoute('solana', `0x${borsh}`)!;

    expect(route).toMatchObject({
      deadline: 1_700_000_000n,
      nativeAmount: 10n,
      tokens: [{ amount: 100n }, { amount: 200n }],
      calls: [{ data: '0x010203' }, { data: '0x040506' }],
    });
    expect(keccak256(encodeRoute(route))).toBe(`0x${hash}`);
  });

  test("an intent's hash takes its destination big-endian, and its reward in Borsh", () => {
    const { destination, routeHash, rewardBorsh, hash } = vectors().intent;
    const reward = decode(`0x${rewardBorsh}`, readReward)!;

    expect(encodeReward(reward)).toBe(`0x${rewardBorsh}`);
    expect(hashParts(BigInt(destination), `0x${routeHash}`, reward).intentHash).toBe(`0x${hash}`);
  });
});

test("S13: a route pays the wallet's token account, laid out as Eco's deposit contract does it", async () => {
  const [executor] = await getProgramDerivedAddress({
    programAddress: PORTAL,
    seeds: ['executor'],
  });
  const hex = (address: any) => toHex(getAddressEncoder().encode(address) as Uint8Array).slice(2);
  const accountOf = async (owner: any) =>
    (await findAssociatedTokenPda({ owner, mint: USDC, tokenProgram: TOKEN_PROGRAM_ADDRESS }))[0];

  // Each account is followed by whether it signs, and whether it is written.
  const data = [
    '0x0a000000 0c 40420f0000000000 06 04 04000000',
    `${hex(await accountOf(executor))} 0001 ${hex(USDC)} 0000`,
    `${hex(await accountOf(WALLET))} 0001 ${hex(executor)} 0000`,
  ];
  expect(paymentTo(WALLET, MINT, PORTAL)(1_000_000n)).toEqual([
    { target: TOKEN_PROGRAM_ADDRESS, data: data.join('').replaceAll(' ', ''), value: 0n },
  ]);
});

test('bytes that end early, or count more than they hold, are no route', () => {
  const whole = encodeRoute({
    salt: keccak256('0x'),
    deadline: 1n,
    portal: PORTAL,
    nativeAmount: 0n,
    tokens: [{ token: USDC, amount: 1n }],
    calls: paymentTo(WALLET, MINT, PORTAL)(1n),
  });
  const endless = `${whole.slice(0, 162)}ffffffff${whole.slice(170)}`;

  expect(decodeRoute('solana', whole)).not.toBeNull();
  for (const bytes of ['0x', whole.slice(0, -2), endless])
    expect(decodeRoute('solana', bytes as Hex)).toBeNull();
});
