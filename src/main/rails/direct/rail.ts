import type { RailTerms } from '../../../shared/comparison.ts';
import type { Request } from '../../../shared/transfer.ts';
import { loadedOnUse, type Rail, returningTo } from '../kit/rail.ts';
import type { TonOrder } from '../kit/ton/order.ts';
import { fund, planSimulation } from './fund.ts';
import { observe } from './observe.ts';
import { timesFrom } from './times.ts';

const AT_ONCE: RailTerms = { seconds: 0, refund: null, unverified: [] };

/** The token's own transfer, on one chain. */
export const direct: Rail<null> = {
  name: 'direct',
  ends: { from: 'evm', to: 'evm' },
  suitsSafe: true,
  terms: () => AT_ONCE,

  refusal(request, _config, instructions) {
    if (request.to.kind === 'nft') return 'on this chain it carries no NFT';
    if (instructions && request.gatherSeconds)
      return "a Safe's file runs actions only across chains";
    return refusalOf(request, instructions !== undefined);
  },

  async offer({ origin }, requests, { priced }) {
    return requests.map(({ amount, gatherSeconds }) => {
      priced();
      return {
        value: {
          spend: amount,
          orderId: null,
          order: null,
          ...timesFrom(origin.head.time, gatherSeconds),
        },
      };
    });
  },

  planSimulation,
  fund,
  observe,
};

export const directOnTon: Rail<TonOrder, 'ton', 'ton'> = {
  name: 'direct',
  ends: { from: 'ton', to: 'ton' },
  riders: ['comment', 'item'],
  markOf: ({ order }) => order.messages.map(({ to, value, body }) => [to, value, body]).join(),
  terms: ({ from }) => returningTo(from.chain),

  refusal: (request, _config, instructions) =>
    instructions ? 'TON runs no actions' : refusalOf(request, false),
  ...loadedOnUse(() => import('./on-ton.ts')),
};

export const directOnTron: Rail<null, 'tron', 'tron'> = {
  name: 'direct',
  ends: { from: 'tron', to: 'tron' },
  terms: () => AT_ONCE,
  refusal: (request, _config, instructions) =>
    instructions ? 'Tron runs no actions' : refusalOf(request, false),
  ...loadedOnUse<null, 'tron', 'tron'>(() => import('./on-tron.ts')),
};

export const directOnSolana: Rail<null, 'solana', 'solana'> = {
  name: 'direct',
  ends: { from: 'solana', to: 'solana' },
  riders: ['comment'],
  terms: () => AT_ONCE,
  refusal: (request, _config, instructions) =>
    instructions ? 'Solana runs no actions' : refusalOf(request, false),
  ...loadedOnUse<null, 'solana', 'solana'>(() => import('./on-solana.ts')),
};

function refusalOf({ account, from, to, recipient }: Request, hasActions: boolean): string | null {
  if (from.chain !== to.chain) return `it stays on one chain, and this leaves ${from.chain}`;
  if (from.address !== to.address) return `it cannot change ${from.token} into ${to.token}`;
  return recipient === account && !hasActions ? 'the account would pay itself' : null;
}
