import { unique } from '../../../../shared/collections.ts';
import { orFailure } from '../../../../shared/errors.ts';
import { type Coverage, SEARCH_DAYS } from '../../../../shared/investigation.ts';
import { counted, DAY_MS, isoTime, spokenTime } from '../../../../shared/words.ts';
import { measurePageWidth } from '../../../chains/evm/find-logs.ts';
import { blockBefore } from '../../../chains/evm/mined.ts';
import { readBlock, type Snapshot } from '../../../chains/evm/snapshot.ts';
import type { ChainViews } from '../../../chains/views.ts';
import type { Discovery, Search } from '../../../rails/kit/search.ts';
import type { Desk } from '../../model/desk.ts';

export type Found = Discovery & { rail: string };

/** Of an address's transactions on one chain, only the latest are followed. */
export const MOST_TRANSACTIONS = 25;

/** A search makes about a dozen queries on each chain, and 30 days of Arbitrum are ten million blocks. */
export const MOST_PAGES = 100;

/** A search that records what it has covered. */
export type Recorded = Search & {
  coverage(): Coverage;
  /** The transactions that moved money for a transfer which could not be rebuilt. */
  givenUp: ReadonlySet<string>;
};

/** Without `asked`, it goes back `SEARCH_DAYS`, or as far as `MOST_PAGES` of a node's logs reach. */
export function startSearch(
  { config, services, environment }: Desk,
  views: ChainViews,
  asked: number | undefined,
): Recorded {
  const days = asked ?? SEARCH_DAYS;
  const looked = new Set<string>();
  const unreached = new Map<string, string>();
  const remarks: string[] = [];
  const givenUp = new Set<string>();
  const horizons = new Map<string, Promise<number>>();

  const ask: Search['ask'] = async (place, work) => {
    const found = await orFailure(work);
    if ('failure' in found) unreached.set(place, found.failure);
    else looked.add(place);
    return 'failure' in found ? [] : found;
  };

  function horizonOf(chain: Snapshot): Promise<number> {
    const horizon = horizons.get(chain.name) ?? findHorizon(chain);
    horizons.set(chain.name, horizon);
    return horizon;
  }

  async function findHorizon(chain: Snapshot): Promise<number> {
    const oldest = await blockBefore(chain, chain.head.time - (days * DAY_MS) / 1000);
    if (asked !== undefined) return oldest;

    const width = await measurePageWidth(chain, oldest);
    const affordable = chain.head.number - MOST_PAGES * width;
    if (affordable <= oldest) return oldest;

    const { time } = await readBlock(chain, affordable);
    remarks.push(
      `On ${chain.name}, logs were searched only since ${spokenTime(isoTime(time))}, as its node ` +
        `serves ${counted(width, 'block')} at a time. Ask for a number of days to search further.`,
    );
    return affordable;
  }

  return {
    config,
    views,
    services,
    environment,
    ask,
    days,
    givenUp,
    remark: (sentence) => remarks.push(sentence),

    giveUp(tx, sentence) {
      givenUp.add(tx);
      remarks.push(sentence);
    },

    async onChains(names, work) {
      const found = names.map((name) =>
        ask(name, async () => {
          const chain = await views({ chain: name });
          return work(chain, await horizonOf(chain));
        }),
      );
      return (await Promise.all(found)).flat();
    },

    coverage: () => ({
      looked: [...looked].filter((place) => !unreached.has(place)).sort(),
      unreached: [...unreached].map(([place, reason]) => ({ place, reason })),
      remarks: unique(remarks),
    }),
  };
}
