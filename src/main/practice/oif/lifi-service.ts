import { randomUUID } from 'node:crypto';
import { concat, type Hex, pad, toHex } from 'viem';
import { z } from 'zod';
import { addressSchema } from '../../../shared/address.ts';
import type { Conduct } from '../../../shared/practice-network.ts';
import { lieOf } from '../conduct.ts';
import type { Chain } from '../evm/chain.ts';
import { type Handler, json } from '../loopback.ts';
import { SOLVER } from './contracts.ts';
import { openingOf, quote, withBody } from './quotes.ts';

const FEE_BPS = 9n;

// The deadlines and the reservation of a real order, 0x98441c44…2bb3 on Sepolia, of 2026-09-28.
// How long its quote was valid is not known.
const TIMING = { quote: 300, fill: 600, expiry: 172_800 };
const EXCLUSIVE_SECONDS = 300;

const side = {
  chain: z.string().regex(/^eip155:\d+$/),
  asset: addressSchema,
  amount: z.string().regex(/^\d+$/).transform(BigInt).nullable(),
};

const requestSchema = z.object({
  user: z.object({ chain: side.chain, address: addressSchema }),
  intent: z.object({
    intentType: z.literal('oif-swap'),
    inputs: z.tuple([z.object({ ...side, user: addressSchema })]),
    outputs: z.tuple([z.object({ ...side, receiver: addressSchema })]),
    swapType: z.enum(['exact-input', 'exact-output']),
  }),
  supportedTypes: z.array(z.string()).refine((types) => types.includes('oif-user-open-v0')),
});

/** LI.FI's order server, which reserves each order for the solver who quoted it. */
export function createLifiService(chains: Chain[], conduct: () => Conduct): Handler {
  const context = (now: number): Hex =>
    concat(['0xe0', pad(SOLVER), toHex(now + EXCLUSIVE_SECONDS, { size: 4 })]);

  return async ({ method, url, body }) => {
    if (method !== 'POST' || url.pathname !== '/api/v1/integrator/quote/request') {
      return json(404, { message: `Cannot ${method} ${url.pathname}` });
    }

    return withBody(body, requestSchema, async ({ intent: { inputs, outputs, swapType } }) => {
      const [[input], [output]] = [inputs, outputs];
      const endOf = ({ chain, asset, amount }: typeof input | typeof output, exact: string) => ({
        chainId: Number(chain.slice('eip155:'.length)),
        token: asset,
        amount: swapType === exact ? amount : null,
      });
      const from = { ...endOf(input, 'exact-input'), holder: input.user };
      const to = { ...endOf(output, 'exact-output'), holder: output.receiver };

      const terms = { feeBps: FEE_BPS, timing: TIMING, context, lie: lieOf(conduct()) };
      const quoted = await quote(chains, { from, to }, terms);
      if (!quoted) return json(200, { quotes: [] });

      const { chain, user, asset: token } = input;
      const required = `${quoted.input}`;
      // The fields of LI.FI's "Request a Quote" page, which has no estimate of the time.
      const entry = {
        order: {
          type: 'oif-user-open-v0',
          openIntentTx: { chain, ...openingOf(quoted) },
          checks: { allowances: [{ chain, token, user, spender: quoted.spender, required }] },
        },
        quoteId: `quote_${randomUUID()}`,
        validUntil: quoted.validUntil,
        provider: 'LI.FI Intent',
        preview: {
          inputs: [{ ...input, amount: required }],
          outputs: [{ ...output, amount: `${quoted.output}` }],
        },
        failureHandling: 'refund-automatic',
        partialFill: false,
        metadata: { exclusiveFor: SOLVER },
      };
      return json(200, { quotes: [entry] });
    });
  };
}
