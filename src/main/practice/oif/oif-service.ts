import { randomUUID } from 'node:crypto';
import { bytesToHex, concat, type Hex, slice } from 'viem';
import { z } from 'zod';
import { own } from '../../../shared/collections.ts';
import type { Conduct, Lie } from '../../../shared/practice-network.ts';
import { lieOf } from '../conduct.ts';
import type { Chain } from '../evm/chain.ts';
import { callTo, readFrom } from '../evm/contracts.ts';
import { sendAs } from '../evm/roles.ts';
import { simulateCalls } from '../evm/solver-account.ts';
import { type Answer, type Handler, json } from '../loopback.ts';
import { ESCROW, escrow, SOLVER_ROLE } from './contracts.ts';
import { quote, type Timing, withBody } from './quotes.ts';
import {
  asAuthorization,
  asPermit2,
  asTransaction,
  located,
  locatedSchema,
  type Signed,
  signedSchema,
} from './wire-orders.ts';

const FEE_BPS = 12n;
const ETA_SECONDS = 8;

const side = {
  asset: locatedSchema,
  amount: z.string().regex(/^\d+$/).transform(BigInt).optional(),
};

const quoteSchema = (eip3009: string) =>
  z.object({
    user: locatedSchema,
    intent: z.object({
      originSubmission: z
        .object({ schemes: z.array(z.enum(['permit2', 'erc20-permit', eip3009])).optional() })
        .optional(),
      intentType: z.literal('oif-swap'),
      inputs: z.tuple([z.object({ ...side, user: locatedSchema })]),
      outputs: z.tuple([z.object({ ...side, receiver: locatedSchema })]),
      swapType: z.enum(['exact-input', 'exact-output']).default('exact-input'),
    }),
    supportedTypes: z.array(z.string()).min(1),
  });

type Asked = z.output<ReturnType<typeof quoteSchema>>;
type Posted = { order: Signed; signature: Hex };

type Dialect = { quotes: z.ZodType<Asked>; orders: z.ZodType<Posted>; timing: Timing };

/** By the path that each is served under. */
const DIALECTS: Record<string, Dialect> = {
  // openintentsframework/oif-specs, specs/openapi.yaml. It leaves the times to the solver.
  '/v1': {
    quotes: quoteSchema('eip-3009'),
    orders: z.object({
      order: signedSchema,
      signature: z
        .tuple([z.array(z.int().min(0).max(255))])
        .transform(([bytes]) => bytesToHex(Uint8Array.from(bytes))),
    }),
    timing: { quote: 300, fill: 3_600, expiry: 10_800 },
  },
  // openintentsframework/oif-solver at 926e39a: solver-types/src/api.rs and the default times of
  // solver-service/src/apis/quote. It quotes only messages.
  '/api/v1': {
    quotes: quoteSchema('eip3009').transform((asked) => ({
      ...asked,
      supportedTypes: ['oif-3009-v0', 'oif-escrow-v0'].filter(
        (type) =>
          type === 'oif-escrow-v0' ||
          (asked.intent.originSubmission?.schemes?.includes('eip3009') ?? true),
      ),
    })),
    orders: z
      .object({ order: signedSchema, signature: z.templateLiteral(['0x', z.string()]) })
      .refine(({ order, signature }) => signature.startsWith(order.prefix), 'Wrong prefix')
      .transform(({ order, signature }) => ({ order, signature: slice(signature, 1) })),
    timing: { quote: 60, fill: 300, expiry: 600 },
  },
};

/**
 * A solver's API, in both dialects. It is stateless, since a signed order contains all of its
 * terms.
 */
export function createOifService(chains: Chain[], conduct: () => Conduct): Handler {
  return async ({ method, url, body }) => {
    const route = `${method} ${url.pathname}`;
    const [, base = '', resource] = /^POST (.*)\/(quotes|orders)$/.exec(route) ?? [];
    const dialect = own(DIALECTS, base);

    if (dialect && resource === 'quotes') {
      return withBody(body, dialect.quotes, (asked) =>
        answerQuote(chains, asked, dialect.timing, lieOf(conduct())),
      );
    }
    if (dialect) {
      return withBody(body, dialect.orders, async (posted) => {
        const answer = await openFor(chains, posted);
        return json(200, conduct().mode === 'odd-status' ? { status: 'mulling' } : answer);
      });
    }
    return json(404, { message: `Cannot ${route}` });
  };
}

async function answerQuote(
  chains: Chain[],
  { intent: { inputs, outputs, swapType }, supportedTypes }: Asked,
  timing: Timing,
  lie: Lie | null,
): Promise<Answer> {
  const [[input], [output]] = [inputs, outputs];
  const endOf = ({ asset, amount }: typeof input | typeof output, exact: string) => ({
    chainId: asset.chainId,
    token: asset.address,
    amount: swapType === exact ? amount : null,
  });
  const from = { ...endOf(input, 'exact-input'), holder: input.user.address };
  const to = { ...endOf(output, 'exact-output'), holder: output.receiver.address };

  const terms = { feeBps: FEE_BPS, timing, context: (): Hex => '0x', lie };
  const quoted = await quote(chains, { from, to }, terms);
  if (!quoted) return json(200, { quotes: [] });

  const forms = new Map<string, () => object | Promise<object>>([
    ['oif-user-open-v0', () => asTransaction(quoted, from.holder)],
    ['oif-escrow-v0', () => asPermit2(quoted)],
  ]);
  if (quoted.token.symbol === 'USDC') {
    forms.set('oif-3009-v0', () => asAuthorization(quoted, from.holder));
  }
  const [write] = supportedTypes.flatMap((type) => forms.get(type) ?? []);
  if (!write) return json(200, { quotes: [] });

  const [user, receiver] = [from, to].map(({ chainId, holder }) => located(chainId, holder));
  const [given, got] = [from, to].map(({ chainId, token }) => located(chainId, token));
  const entry = {
    order: await write(),
    quoteId: randomUUID(),
    validUntil: quoted.validUntil,
    eta: ETA_SECONDS,
    preview: {
      inputs: [{ user, asset: given, amount: `${quoted.input}` }],
      outputs: [{ receiver, asset: got, amount: `${quoted.output}` }],
    },
    failureHandling: 'refund-claim',
    partialFill: false,
  };
  return json(200, { quotes: [entry] });
}

/** Opens it whatever the solver's mode, so that staff can practise the refund of a signed order. */
async function openFor(
  chains: Chain[],
  { order: { prefix, order }, signature }: Posted,
): Promise<object> {
  const origin = chains.find(({ id }) => BigInt(id) === order.originChainId);
  if (!origin) return { status: 'rejected', message: `Chain ${order.originChainId} is not served` };

  const orderId = await readFrom<Hex>(origin, ESCROW, escrow.abi, 'orderIdentifier', order);
  const signed = concat([prefix, signature]);
  const opening = callTo(ESCROW, escrow.abi, 'openFor', order, order.user, signed);

  const { transactions } = await simulateCalls(origin, SOLVER_ROLE, ESCROW, [opening]);
  if (transactions.length === 0) return { status: 'rejected', message: 'It cannot be opened' };

  await sendAs(origin, SOLVER_ROLE, transactions);
  return { orderId, status: 'received' };
}
