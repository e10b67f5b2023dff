import { assetsOn } from '../../../../shared/assets.ts';
import { must, own } from '../../../../shared/collections.ts';
import type { Config } from '../../../../shared/config.ts';
import { addressOn, chainsOf } from '../../../../shared/config.ts';
import type { Check, Verdict } from '../../../../shared/doctor.ts';
import { failed, passed, warning } from '../../../../shared/doctor.ts';
import { familyByForm } from '../../../../shared/families/addresses.ts';
import type { Family } from '../../../../shared/families/family.ts';
import { FAMILIES } from '../../../../shared/families/registry.ts';
import type { Asset, Request } from '../../../../shared/transfer.ts';
import type { ChainViews } from '../../../chains/views.ts';
import type { Probe } from '../../../rails/kit/checks.ts';
import { codeProbe } from '../../../rails/kit/checks.ts';
import { refusesKey } from '../../../rails/kit/key-refusal.ts';
import type { AnyRail, Terms } from '../../../rails/kit/rail.ts';
import type { Reply, Services } from '../../../rails/kit/service.ts';
import { RAILS, railsIn } from '../../../rails/registry.ts';
import type { Desk } from '../../model/desk.ts';
import { openRail } from '../../model/rail-context.ts';
import { silenceOf } from '../../payouts/plan/ask.ts';
import { check, runProbe } from './verdicts.ts';

/** The sender of trial quotes, for a home that has no account yet. */
const NOBODY = 1;

/** Not the account, since a service may quote other terms for a payment to somebody else. */
const TRIAL_RECIPIENT = 2;
const TRIAL_TOKENS = 10n;

export function checkRailContracts(desk: Desk, views: ChainViews, chain: string): Promise<Check>[] {
  const pinned = railsIn(desk.config).flatMap(({ definition: { name: rail }, settings }) =>
    Object.entries(own(settings?.contracts ?? {}, chain) ?? {}).flatMap(([name, value]) =>
      typeof value === 'string' && familyByForm(value)
        ? codeProbe(views, { chain, rail }, `${rail} ${name}`, value, failed)
        : [],
    ),
  );
  const others = RAILS.flatMap(({ checks }) => checks?.onChain?.({ ...desk, views }, chain) ?? []);

  return [...pinned, ...others].map(runProbe);
}

/** `earlier` shows which chains and tokens passed their checks, and so can be quoted. */
export function checkServices(
  desk: Desk,
  views: ChainViews,
  earlier: readonly Check[],
): Promise<Check[]> {
  const context = { ...desk, views };

  const quotes = RAILS.flatMap((rail) => {
    const settings: object = own(desk.config.rails, rail.name) ?? {};
    if (!('api' in settings && settings.api)) return [];

    // A rail's other routes are tried only in a home that has set them up.
    const request = trialFor(desk.config, rail, earlier);
    const isFirst = rail === RAILS.find(({ name }) => name === rail.name);
    if (!isFirst && !request) return [];

    const route = isFirst ? '' : `, ${request?.from.chain} to ${request?.to.chain}`;
    return check(`${rail.name} service${route}`, { rail: rail.name }, () =>
      tryQuote(desk, views, rail, request),
    );
  });
  const needed = RAILS.flatMap(({ checks }) => checks?.services?.(context) ?? []);
  const optional = RAILS.flatMap(({ checks }) => checks?.optionalServices?.(context) ?? []);

  return Promise.all([...quotes, ...needed.map(runProbe), ...optional.map(runOptional)]);
}

async function runOptional(probe: Probe): Promise<Check> {
  const result = await runProbe(probe);
  return result.state === 'failed' ? { ...result, state: 'warning' } : result;
}

/** A real quote tries the service, its key and the pinned addresses together. It is then dropped. */
async function tryQuote(
  desk: Desk,
  views: ChainViews,
  rail: AnyRail,
  request: Request | undefined,
): Promise<Verdict> {
  if (!request) return warning('It was not asked, since no two of its chains passed their checks.');

  const replies: Reply<unknown>[] = [];
  const services: Services = {
    ...desk.services,
    async ask(endpoint, question) {
      const reply = await desk.services.ask(endpoint, question);
      replies.push(reply);
      return reply;
    },
  };

  const plan = { ...request, rail: rail.name };
  const { context } = await openRail({ ...desk, services }, views, [{ plan }]);
  const terms: Terms = {
    rewardBps: undefined,
    isTrial: true,
    taken: async () => new Set<string>(),
    priced() {},
  };
  const [offer] = await rail.offer(context, [request], terms).catch((error: unknown) => {
    throw silenceOf(rail.name, error);
  });

  const trial = `${TRIAL_TOKENS} ${request.to.token} from ${request.from.chain} to ${request.to.chain}`;
  const answer = must(offer);
  if ('value' in answer) {
    return passed(
      replies.length > 0 ? `It quoted ${trial}.` : 'It is not asked, since a reward is set.',
    );
  }

  // Any other refusal may concern only this route or amount, and planning will report it.
  return replies.some((reply) => 'error' in reply && refusesKey(reply))
    ? failed(`Its key is missing or refused. ${answer.error}`)
    : warning(`There was no offer for ${trial}. ${answer.error}`);
}

function trialFor(config: Config, rail: AnyRail, earlier: readonly Check[]): Request | undefined {
  const isFit = ({ chain, token }: Asset): boolean =>
    !earlier.some(
      ({ state, scope }) =>
        state === 'failed' &&
        scope.chain === chain &&
        (scope.token ?? token) === token &&
        (scope.rail ?? rail.name) === rail.name,
    );

  const { ends } = rail;
  const assetsOf = (family: Family): Asset[] =>
    Object.entries(chainsOf(config, family))
      .flatMap(([chain, settings]) => assetsOn(chain, settings))
      .filter(isFit);
  const isUsual = ({ chain }: Asset): number => Number(chain === config.defaults.fromChain);
  const account =
    Object.values(config.accounts)
      .map((each) => addressOn(each, ends.from))
      .find(Boolean) ?? madeUp(ends.from, NOBODY);

  // Ethereum is listed first and is the most expensive, so the other end is picked from the back.
  return assetsOf(ends.from)
    .toSorted((a, b) => isUsual(b) - isUsual(a))
    .flatMap((from) =>
      assetsOf(ends.to)
        .filter(({ token }) => token === from.token)
        .toReversed()
        .map((to) => ({
          account,
          recipient: madeUp(ends.to, TRIAL_RECIPIENT),
          from,
          to,
          amount: TRIAL_TOKENS * 10n ** BigInt(to.decimals),
        })),
    )
    .find((request) => rail.refusal(request, config) === null);
}

/** An address whose key nobody holds, past those of the EVM's precompiles. */
function madeUp(family: Family, number: number): string {
  return FAMILIES[family].addressFromBytes(new Uint8Array(32).with(17, number));
}
