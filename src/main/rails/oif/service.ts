// A solver that speaks the OIF API.
import { concat, hexToBytes } from 'viem';
import { z } from 'zod';
import { must, unique } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/parsed.ts';
import type { RailContext } from '../kit/rail.ts';
import { type Endpoint, keyIn } from '../kit/service.ts';
import { toInterop } from './interop.ts';
import { type Market, quotesSchema } from './market.ts';
import { FORMS, proposalIn } from './proposals.ts';
import { quoteLimit } from './settings.ts';

const TITLE = 'The OIF solver';

/** The reference solver fails on the specification's `eip-3009`. */
const SCHEME_NAMES = {
  specification: { eip3009: 'eip-3009', permit2: 'permit2' },
  reference: { eip3009: 'eip3009', permit2: 'permit2' },
} as const;

const SIGNATURE_PREFIXES = { eip3009: '0x01', permit2: '0x00' } as const;

const QUOTES = quotesSchema(z.unknown().transform(proposalIn));

const RECEIPT = z.object({
  status: z.enum(['received', 'rejected', 'error']),
  message: z.string().nullish(),
});

export const oifSolver: Market = {
  name: 'oif',
  title: TITLE,

  async quotes(context, { account, recipient, from, to, amount }, { spend, schemes }) {
    const user = toInterop(from.chainId, account);
    const input = { user, asset: toInterop(from.chainId, from.address) };
    const output = {
      receiver: toInterop(to.chainId, recipient),
      asset: toInterop(to.chainId, to.address),
    };
    const swap =
      spend === undefined
        ? { swapType: 'exact-output', inputs: [input], outputs: [{ ...output, amount }] }
        : { swapType: 'exact-input', inputs: [{ ...input, amount: spend }], outputs: [output] };
    const settings = must(context.config.rails.oif);
    const names = schemes.map((kind) => SCHEME_NAMES[settings.dialect][kind]);
    const gasless = { mode: 'protocol', schemes: names };

    const reply = await context.services.ask(endpointOf(context), {
      path: '/v1/quotes',
      schema: QUOTES,
      ...quoteLimit(settings),
      body: {
        user,
        intent: {
          intentType: 'oif-swap',
          ...swap,
          partialFill: false,
          ...(schemes.length > 0 && { originSubmission: gasless }),
        },
        // The reference solver quotes only messages, whose orders a transaction can open as well.
        supportedTypes: unique([...schemes.map((kind) => FORMS[kind]), ...Object.values(FORMS)]),
      },
    });
    return 'error' in reply ? { error: `${TITLE} gave no quote: ${reply.error}.` } : reply;
  },

  async submit(context, { quote, signing }, signature) {
    const { kind, echo } = must(signing);
    const reference = context.config.rails.oif?.dialect === 'reference';

    const reply = await context.services.ask(endpointOf(context), {
      path: '/v1/orders',
      schema: RECEIPT,
      body: {
        order: JSON.parse(echo),
        signature: reference
          ? concat([SIGNATURE_PREFIXES[kind], signature])
          : [[...hexToBytes(signature)]],
        ...(quote !== null && { quoteId: quote }),
      },
    });
    if ('value' in reply && reply.value.status === 'received') return;

    const why = 'error' in reply ? reply.error : quoted(reply.value.message ?? reply.value.status);
    throw new UnavailableError(`${TITLE} did not take the signed order: ${why}.`);
  },
};

function endpointOf({ config, environment: { WAYBILL_OIF_API_KEY: key } }: RailContext): Endpoint {
  const { api, dialect } = config.rails.oif ?? {};
  if (!api) throw new UnavailableError('config.json has no rails.oif to take the signed order.');

  // The reference solver serves /api/v1. Its address may be given with that /api, or without.
  const url = dialect === 'reference' ? api.replace(/(\/api)?\/*$/, '/api') : api;
  return { title: TITLE, url, ...keyIn('authorization', key) };
}
