import { assetOn } from '../../../shared/assets.ts';
import type { Config } from '../../../shared/config.ts';
import { RefusedError } from '../../../shared/errors.ts';
import type { Family } from '../../../shared/families/family.ts';
import type { Request } from '../../../shared/transfer.ts';
import { loadedOnUse, type Rail, returningTo } from '../kit/rail.ts';
import { checks } from './checks.ts';
import { diagnosis } from './diagnosis.ts';
import { actionProxyFor, REVERTS, readLayer, settingsOf } from './layer.ts';
import { type FromTonOrder, shardsKeyOf, type ToTonOrder } from './order.ts';
import { ORDER_FROM_TON, ORDER_TO_TON } from './stages.ts';

type Support = typeof import('./examine.ts');

const examine: Support['examine'] = async (...args) =>
  (await import('./examine.ts')).examine(...args);
const support = { markOf: shardsKeyOf, examine, diagnosis };

const fromTon = {
  ...loadedOnUse<FromTonOrder, 'ton', Family>(() => import('./from-ton.ts')),
  ...support,
};

/** TAC's bridge: assets are locked on TON, and a sequencer has them minted on TAC. */
export const tonToTac: Rail<FromTonOrder, 'ton', 'evm'> = {
  name: 'tac',
  ends: { from: 'ton', to: 'evm' },
  stageOrder: ORDER_FROM_TON,
  terms: ({ from }) => returningTo(from.chain),
  riders: ['item', 'also', 'call'],
  reverts: REVERTS,
  ...fromTon,
  checks,
  destinations: ({ rails }) => (rails.tac ? [rails.tac.chain] : []),

  findOnTon: async (search, chain) =>
    search.config.rails.tac?.ton === chain
      ? (await import('./bridge-reader.ts')).openBridgeReader(search)
      : null,

  async deployments(chain, { rails: { tac } }) {
    return tac?.chain === chain.name ? [actionProxyFor(await readLayer(chain, tac))] : [];
  },

  refusal(request, config, instructions) {
    if (instructions && request.riders)
      return 'actions start from one token, with no call or other asset';
    return refusalOf(request, config, 'ton', 'chain');
  },
};

export const tacToTon: Rail<ToTonOrder, 'evm', 'ton'> = {
  name: 'tac',
  ends: { from: 'evm', to: 'ton' },
  stageOrder: ORDER_TO_TON,
  terms: ({ from }) => returningTo(from.chain),
  reverts: REVERTS,
  ...loadedOnUse(() => import('./to-ton.ts')),
  ...support,

  async find(search, key) {
    // TON's libraries are loaded only for a search that may concern TAC.
    const isElsewhere =
      key.kind === 'transaction' && key.tx.chain.name !== settingsOf(search.config).chain;
    return isElsewhere || key.kind === 'address'
      ? []
      : (await import('./find.ts')).find(search, key);
  },

  refusal: (request, config, instructions) =>
    instructions ? 'TON runs no actions' : refusalOf(request, config, 'chain', 'ton'),
};

/** From TON to TON, by way of actions on TAC. */
export const tacRoundTrip: Rail<FromTonOrder, 'ton', 'ton'> = {
  name: 'tac',
  ends: { from: 'ton', to: 'ton' },
  stageOrder: ORDER_TO_TON,
  terms: ({ from }) => returningTo(from.chain),
  ...fromTon,

  refusal(request, config, instructions) {
    if (instructions?.fallback)
      return 'a round trip has no fallback, since one that fails is rolled back';
    return refusalOf(request, config, 'ton', 'ton');
  },

  async actionTarget(views, config, { to: { token } }) {
    const settings = settingsOf(config);
    const chain = await views(settings);
    const to = assetOn(chain.name, chain.config, token);
    if (!to)
      throw new RefusedError(
        `There is no ${token} on ${chain.name}, where a round trip's actions run. Add it in Settings, under Chains.`,
      );

    return { to, recipient: actionProxyFor(await readLayer(chain, settings)).address };
  },
};

function refusalOf(
  { from, to }: Request,
  { rails: { tac } }: Config,
  origin: 'ton' | 'chain',
  destination: 'ton' | 'chain',
): string | null {
  if (!tac) return 'config.json has no rails.tac';
  if (from.chain !== tac[origin] || to.chain !== tac[destination])
    return `it joins only ${tac.ton} and ${tac.chain}`;
  return from.token === to.token ? null : `it cannot change ${from.token} into ${to.token}`;
}
