// Our Solana codec and parsers, against @solana/kit and against recorded replies.
import {
  AccountRole,
  address,
  createNoopSigner,
  decompileTransactionMessage,
  getAddressDecoder,
  getCompiledTransactionMessageDecoder,
  getTransactionDecoder,
  isOffCurveAddress,
} from '@solana/kit';
import {
  findAssociatedTokenPda,
  getCreateAssociatedTokenIdempotentInstruction,
  getTransferCheckedInstruction,
} from '@solana-program/token';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { explainError } from '../../src/main/chains/solana/errors.ts';
import { encodeMessage, encodeTransaction, sizeOf } from '../../src/main/chains/solana/message.ts';
import {
  associatedAccount,
  createAssociatedAccount,
  isOnCurve,
  memo,
  TOKEN_2022_PROGRAM,
  TOKEN_PROGRAM,
  transferChecked,
} from '../../src/main/chains/solana/programs.ts';
import { toReceipt, transactionSchema } from '../../src/main/chains/solana/receipts.ts';
import { FIXTURES, recorded } from '../support/recordings.ts';

const USDC = address('EPjFWdd5AufqSSqeM2qN1xzybapC8G4wEGGkZwyTDt1v');
const MINT = { address: USDC, program: TOKEN_PROGRAM, decimals: 6, canChargeFee: false };

const bytes = fc.uint8Array({ minLength: 32, maxLength: 32, min: 1 });
const addresses = bytes.map((each) => getAddressDecoder().decode(each));

test('kit derives the same token accounts, and finds the same addresses to have no key', async () => {
  await fc.assert(
    fc.asyncProperty(
      bytes,
      fc.constantFrom(TOKEN_PROGRAM, TOKEN_2022_PROGRAM),
      async (key, program) => {
        const owner = getAddressDecoder().decode(key);
        const [theirs] = await findAssociatedTokenPda({
          owner,
          mint: USDC,
          tokenProgram: address(program),
        });

        expect(associatedAccount(owner, { address: USDC, program })).toBe(theirs);
        expect(isOnCurve(key)).toBe(!isOffCurveAddress(owner));
      },
    ),
    { seed: 17, numRuns: 40 },
  );
});

test("kit reads our transaction as the token program's own instructions", () => {
  const payments = fc.array(fc.tuple(addresses, fc.bigInt(1n, 2n ** 64n - 1n)), {
    minLength: 1,
    maxLength: 9,
  });

  fc.assert(
    fc.property(
      addresses,
      addresses,
      payments,
      fc.string({ minLength: 1, maxLength: 200, size: 'max' }),
      (payer, blockhash, all, text) => {
        const accountOf = (owner: string) => address(associatedAccount(owner, MINT));
        const ours = all.flatMap(([owner, amount]) => [
          createAssociatedAccount(payer, owner, MINT),
          transferChecked(MINT, payer, accountOf(payer), accountOf(owner), amount),
        ]);
        const signer = createNoopSigner(payer);
        const theirs = all.flatMap(([owner, amount]) => [
          getCreateAssociatedTokenIdempotentInstruction({
            payer: signer,
            ata: accountOf(owner),
            owner,
            mint: USDC,
          }),
          getTransferCheckedInstruction({
            source: accountOf(payer),
            mint: USDC,
            destination: accountOf(owner),
            authority: signer,
            amount,
            decimals: 6,
          }),
        ]);

        const wire = encodeTransaction(encodeMessage(payer, blockhash, [...ours, memo(text)]));
        const { messageBytes, signatures } = getTransactionDecoder().decode(wire);
        const read: any = decompileTransactionMessage(
          getCompiledTransactionMessageDecoder().decode(messageBytes),
        );

        // A role belongs to the whole transaction, in which the payer always signs and is written.
        const plain = ({ programAddress, accounts = [], data }: any) => [
          programAddress,
          accounts.map((each: any) => [
            each.address,
            each.address === payer ? AccountRole.WRITABLE_SIGNER : each.role,
          ]),
          Buffer.from(data).toString('hex'),
        ];
        expect(read.instructions.map(plain)).toEqual([
          ...theirs.map(plain),
          ['MemoSq4gqABAXKb96qnH8TysNcWxMyWCqXgDLGmfcHr', [], Buffer.from(text).toString('hex')],
        ]);
        expect([Object.keys(signatures), read.lifetimeConstraint.blockhash]).toEqual([
          [payer],
          blockhash,
        ]);
        expect(sizeOf(payer, [...ours, memo(text)])).toBe(wire.length);
      },
    ),
    { seed: 17, numRuns: 12 },
  );
});

describe.skipIf(!FIXTURES)('recorded replies', () => {
  const landed = (name: string) => transactionSchema.parse(recorded(`solana/${name}.json`).result);

  test('a payment that created a token account cost its rent too', () => {
    const move = {
      token: USDC,
      from: '37BenMAXFJMo3GaXKb2XLsNQXmd6VbbdShZWnwDj9D6k',
      to: '3UJQqKq8Xyx4aVRmHgEwpQZiW7toYRQCTy6Bgp1RdKnK',
      amount: 100_000n,
    };
    expect(toReceipt(landed('usdc_transfer'), true)).toMatchObject({
      error: null,
      fee: 5_500n + 2_039_280n,
      moves: [{ ...move, toAccount: '8dqL6jKduEJwfAem49yAvXB8YczkDPgVCgU88VPfTnAP' }],
      payments: [move],
    });
  });

  test("a payment is its owner's, whoever paid the fee", () => {
    const from = 'B1nzrk99FEDAYB2M82yepdvEv1YBRJKcx5Y5R6MSDW1Q';
    const to = '5QtyKPHtWUf45bNb5buQ6UxpL2ekSJxBCK9g8xMCsc9U';

    expect(toReceipt(landed('usdc_transfer_fee_payer'), true).payments).toEqual([
      { token: USDC, from: to, to: from, amount: 24_737_625n },
    ]);
  });

  test("no more has moved than the recipient's balance shows", () => {
    const short = landed('usdc_transfer');
    short.meta.postTokenBalances[0]!.uiTokenAmount.amount = 99_000n;

    expect(toReceipt(short, true).moves).toMatchObject([{ amount: 99_000n }]);
  });

  test('a failed preflight names its instruction and its error', () => {
    const { err, logs } = recorded('solana/transaction_broadcast_swap_error.json').error.data;
    const programs = logs.flatMap(
      (line: string) => /^Program (\w+) invoke \[1\]/.exec(line)?.[1] ?? [],
    );

    expect(explainError(err, programs, logs)).toEqual({
      index: 3,
      reason: `the program ${programs[3]} failed with error 6001`,
    });
  });
});
