// The forms in which the OIF API gives an order. Each is read into the order that would be opened.
import { type Hex, pad, toHex } from 'viem';
import { z } from 'zod';
import { address, hash, hex, units } from '../kit/wire.ts';
import { interop } from './interop.ts';
import { orderOpenedBy, type Proposal } from './market.ts';

export const FORMS = {
  transaction: 'oif-user-open-v0',
  eip3009: 'oif-3009-v0',
  permit2: 'oif-escrow-v0',
} as const;

/** An order goes back to its solver with the signature, so it is kept in the journal. */
const LONGEST_ECHO = 16_000;

/** Solvers write a number in typed data either way. */
const word = z
  .union([z.int().min(0).transform(BigInt), units])
  .refine((value) => value < 2n ** 256n);
const uint32 = word.refine((value) => value < 2n ** 32n).transform(Number);
const bytes = hex.refine((text) => text.length % 2 === 0);

const domain = z
  .object({ chainId: word, verifyingContract: address })
  .transform(({ chainId, verifyingContract }) => ({
    chainId: Number(chainId),
    address: verifyingContract,
  }));

type Unechoed = Omit<Proposal, 'message'> & {
  message?: Omit<NonNullable<Proposal['message']>, 'echo'>;
};

const transaction = z
  .object({
    type: z.literal(FORMS.transaction),
    openIntentTx: z.object({
      to: interop,
      data: z.union([
        bytes,
        z.array(z.int().min(0).max(255)).transform((list): Hex => toHex(Uint8Array.from(list))),
      ]),
    }),
    checks: z.object({ allowances: z.array(z.object({ spender: interop })) }),
  })
  .transform(({ openIntentTx: { to, data }, checks }): Unechoed | null => {
    const order = orderOpenedBy(data);
    const spenders = checks.allowances.map(({ spender }) => spender.address);
    return order && { order, spenders, target: to };
  });

const permit2 = z
  .object({
    type: z.literal(FORMS.permit2),
    payload: z.object({
      domain,
      message: z.object({
        permitted: z.array(z.object({ token: address, amount: word })),
        spender: address,
        nonce: word,
        deadline: uint32,
        witness: z.object({
          user: address,
          expires: uint32,
          inputOracle: address,
          outputs: z.array(
            z.object({
              oracle: hash,
              settler: hash,
              chainId: word,
              token: hash,
              amount: word,
              recipient: hash,
              callbackData: bytes,
              context: bytes,
            }),
          ),
        }),
      }),
    }),
  })
  .transform(({ payload: { domain: target, message } }): Unechoed => {
    const { permitted, spender, nonce, deadline: fillDeadline, witness } = message;
    const inputs = permitted.map(({ token, amount }) => [BigInt(token), amount] as const);

    return {
      order: { ...witness, nonce, originChainId: BigInt(target.chainId), fillDeadline, inputs },
      spenders: [spender],
      target,
      message: { kind: 'permit2' },
    };
  });

/**
 * The specification leaves `metadata` open. This is the reference solver's, and the order's id
 * confirms it.
 */
const eip3009 = z
  .object({
    type: z.literal(FORMS.eip3009),
    payload: z.object({ domain, message: z.object({ to: address, nonce: hash }) }),
    metadata: z.object({
      user: interop,
      nonce: word,
      originChainId: word,
      expires: uint32,
      fillDeadline: uint32,
      inputOracle: address,
      inputs: z.array(z.object({ asset: interop, amount: word })),
      outputs: z.array(
        z.object({
          chainId: word,
          asset: interop,
          amount: word,
          receiver: interop,
          oracle: address,
          settler: address,
        }),
      ),
    }),
  })
  .transform(
    ({ payload, metadata: { user, inputs, outputs, ...terms } }): Unechoed => ({
      order: {
        ...terms,
        user: user.address,
        inputs: inputs.map(({ asset, amount }) => [BigInt(asset.address), amount] as const),
        outputs: outputs.map(({ chainId, asset, amount, receiver, oracle, settler }) => ({
          oracle: pad(oracle),
          settler: pad(settler),
          chainId,
          token: pad(asset.address),
          amount,
          recipient: pad(receiver.address),
          callbackData: '0x',
          context: '0x',
        })),
      },
      spenders: [payload.message.to],
      target: payload.domain,
      message: { kind: 'eip3009', id: payload.message.nonce },
    }),
  );

const anyForm = z.union([transaction, permit2, eip3009]);

/** Null for a form that the desk does not know, which spoils no other quote in the reply. */
export function proposalIn(json: unknown): Proposal | null {
  const { data } = anyForm.safeParse(json);
  if (!data) return null;

  const { message, ...proposal } = data;
  if (!message) return proposal;

  const echo = JSON.stringify(json);
  return echo.length > LONGEST_ECHO ? null : { ...proposal, message: { ...message, echo } };
}
