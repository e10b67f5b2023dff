import { z } from 'zod';
import { must } from '../../../shared/collections.ts';
import { address, hex } from '../kit/wire.ts';
import { type Market, orderOpenedBy, type Proposal, quotesSchema } from '../oif/market.ts';
import { FORMS } from '../oif/proposals.ts';
import { railOn } from '../oif/rail.ts';
import { quoteLimit } from '../oif/settings.ts';
import { lifiDefinition } from './definition.ts';

const TITLE = lifiDefinition.display.title;

const chain = z.string().regex(/^eip155:\d{1,15}$/);

const order = z
  .object({
    openIntentTx: z.object({ chain, to: address, data: hex }),
    checks: z.object({ allowances: z.array(z.object({ spender: address })) }).optional(),
  })
  .nullable()
  .transform((given): Proposal | null => {
    const opened = given && orderOpenedBy(given.openIntentTx.data);
    if (!given || !opened) return null;

    const { chain, to } = given.openIntentTx;
    return {
      order: opened,
      spenders: given.checks?.allowances.map(({ spender }) => spender) ?? [],
      target: { chainId: Number(chain.slice('eip155:'.length)), address: to },
    };
  });

const QUOTES = quotesSchema(order);

/** Its order server learns of an order from the chain, so nothing is ever submitted to it. */
const orderServer: Market = {
  name: 'lifi',
  title: TITLE,

  async quotes({ services, config }, { account, recipient, from, to, amount }, { spend }) {
    const settings = must(config.rails.lifi);
    const [origin, destination] = [from, to].map(({ chainId }) => `eip155:${chainId}`);
    const [swapType, given, wanted] =
      spend === undefined ? ['exact-output', null, amount] : ['exact-input', spend, null];

    const reply = await services.ask(
      { title: TITLE, url: settings.api },
      {
        path: '/api/v1/integrator/quote/request',
        schema: QUOTES,
        ...quoteLimit(settings),
        body: {
          user: { chain: origin, address: account },
          intent: {
            intentType: 'oif-swap',
            inputs: [{ chain: origin, user: account, asset: from.address, amount: given }],
            outputs: [
              { chain: destination, receiver: recipient, asset: to.address, amount: wanted },
            ],
            swapType,
          },
          supportedTypes: [FORMS.transaction],
        },
      },
    );
    return 'error' in reply ? { error: `${TITLE} gave no quote: ${reply.error}.` } : reply;
  },
};

/** LI.FI Intents: the Open Intents Framework's contracts, behind an order server of LI.FI's own. */
export const lifi = railOn(orderServer);
