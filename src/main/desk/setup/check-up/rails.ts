import { type Address, isAddress, toFunctionSelector, zeroHash } from 'viem';
import { z } from 'zod';
import { assetsOn } from '../../../../shared/assets.ts';
import { must, own } from '../../../../shared/collections.ts';
import type { Config } from '../../../../shared/config.ts';
import { chainsOf } from '../../../../shared/config.ts';
import type { Check, Verdict } from '../../../../shared/doctor.ts';
import type { Asset, Request } from '../../../../shared/transfer.ts';
import { addressRead } from '../../../chains/evm/call.ts';
import { tryReadAll } from '../../../chains/evm/multicall.ts';
import type { ChainViews } from '../../../chains/views.ts';
import { checkedSettings } from '../../../rails/eco/settings.ts';
import { refusesKey } from '../../../rails/kit/key-refusal.ts';
import type { AnyRail } from '../../../rails/kit/rail.ts';
import { keyIn, type Reply, type Services } from '../../../rails/kit/service.ts';
import { RAILS } from '../../../rails/registry.ts';
import type { Desk } from '../../model/desk.ts';
import { openRail } from '../../model/rail-context.ts';
import { silenceOf } from '../../payouts/plan/ask.ts';
import { checkCode } from './chains.ts';
import { check, failed, passed, warning } from './verdicts.ts';

/** The sender of trial quotes, for a home that has no account yet. */
const NOBODY: Address = '0x0000000000000000000000000000000000010000';

/** Not the account, since a service may quote other terms for a payment to somebody else. */
const TRIAL_RECIPIENT: Address = '0x0000000000000000000000000000000000020000';
const TRIAL_TOKENS = 10n;

export function checkRailContracts(
  { config }: Desk,
  views: ChainViews,
  chain: string,
): Promise<Check>[] {
  const checks = Object.entries(config.rails).flatMap(([rail, settings]) => {
    const pinned: object =
      ('contracts' in settings && own<object>(settings.contracts, chain)) || {};

    return Object.entries(pinned).flatMap(([name, value]) =>
      typeof value === 'string' && isAddress(value)
        ? checkCode(views, { chain, rail }, `${rail} ${name}`, value, failed)
        : [],
    );
  });
  return [...checks, ...checkEco(config, views, chain), ...checkTac(config, views, chain)];
}

function checkEco(config: Config, views: ChainViews, chain: string): Promise<Check>[] {
  const contracts = own(config.rails.eco?.contracts ?? {}, chain);
  if (!contracts) return [];

  const scope = { chain, rail: 'eco' };
  return [
    ...(contracts.earlierPortals ?? []).map((portal, index) =>
      checkCode(views, scope, `eco earlier portal ${index + 1}`, portal, warning),
    ),
    check(`${chain} eco answers`, scope, async () => {
      const here = await views({ chain });
      const settings = await checkedSettings({ origin: here, destination: here, config });
      if ('error' in settings) return failed(settings.error);

      // A prover serves one Portal for good, so a new Portal needs a new prover too.
      const { portal, prover } = contracts;
      const [served] = await tryReadAll(here, [
        addressRead(prover, toFunctionSelector('PORTAL()')),
      ]);
      return (served ?? portal) === portal
        ? passed('Its Portal and its prover answer.')
        : failed(`The prover ${prover} serves the Portal ${served}, and not ${portal}.`);
    }),
  ];
}

function checkTac({ rails: { tac } }: Config, views: ChainViews, chain: string): Promise<Check>[] {
  const scope = { chain, rail: 'tac' };
  if (chain === tac?.chain)
    return [checkCode(views, scope, 'tac settings', tac.settings.tac, failed)];
  if (chain !== tac?.ton) return [];

  // An operation from TON to TON passes through TAC, so this scope is the whole rail.
  return [
    check(`${chain} tac settings`, { rail: 'tac' }, async () => {
      const { readState } = await import('../../../chains/ton/snapshot.ts');
      const { code } = await readState(await views.on('ton', { chain }), tac.settings.ton);
      return (code ? passed : failed)(`There is ${code ? '' : 'no '}code at ${tac.settings.ton}.`);
    }),
  ];
}

/** `earlier` shows which chains and tokens passed their checks, and so can be quoted. */
export function checkServices(
  desk: Desk,
  views: ChainViews,
  earlier: readonly Check[],
): Promise<Check[]> {
  const { rails } = desk.config;
  const checks = RAILS.flatMap((rail) => {
    const settings: object = own(rails, rail.name) ?? {};
    return 'api' in settings && settings.api
      ? check(`${rail.name} service`, { rail: rail.name }, () =>
          tryQuote(desk, views, rail, earlier),
        )
      : [];
  });

  if (rails.tac) checks.push(checkSequencers(rails.tac.sequencers));
  if (rails.eco?.polymer) checks.push(checkPolymer(desk, rails.eco.polymer));
  return Promise.all(checks);
}

/** A real quote tries the service, its key and the pinned addresses together. It is then dropped. */
async function tryQuote(
  desk: Desk,
  views: ChainViews,
  rail: AnyRail,
  earlier: readonly Check[],
): Promise<Verdict> {
  const request = trialFor(desk.config, rail, earlier);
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
  const terms = { rewardBps: undefined, taken: async () => new Set<string>(), priced() {} };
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

  const assets = Object.entries(chainsOf(config, 'evm'))
    .flatMap(([chain, settings]) => assetsOn(chain, settings))
    .filter(isFit);
  const isUsual = ({ chain }: Asset): number => Number(chain === config.defaults.fromChain);
  const account = Object.values(config.accounts).find(({ address }) => address)?.address ?? NOBODY;

  // Ethereum is listed first and is the most expensive, so the other end is picked from the back.
  return assets
    .toSorted((a, b) => isUsual(b) - isUsual(a))
    .flatMap((from) =>
      assets
        .filter(({ token }) => token === from.token)
        .toReversed()
        .map((to) => ({
          account,
          recipient: TRIAL_RECIPIENT,
          from,
          to,
          amount: TRIAL_TOKENS * 10n ** BigInt(to.decimals),
        })),
    )
    .find((request) => rail.refusal(request, config) === null);
}

function checkSequencers(endpoints: readonly string[]): Promise<Check> {
  return check('tac service', { rail: 'tac' }, async () => {
    const { operationIdOfTransaction } = await import('../../../rails/tac/sequencer.ts');
    await operationIdOfTransaction(endpoints, zeroHash);
    return passed('A sequencer answers.');
  });
}

/**
 * It only queries a job, since a proof costs money. No payment relies on Polymer, so a failure
 * blocks none.
 */
async function checkPolymer(
  { services, environment }: Desk,
  { api, queryMethod }: { api: string; queryMethod: string },
): Promise<Check> {
  const result = await check('polymer service', { rail: 'polymer' }, async () => {
    const key = environment.WAYBILL_POLYMER_API_KEY;
    const reply = await services.ask(
      { title: 'Polymer', url: api, ...keyIn('authorization', key) },
      {
        path: '/',
        body: { jsonrpc: '2.0', id: 1, method: queryMethod, params: [0] },
        schema: z.unknown(),
      },
    );
    if ('value' in reply) return passed('It answers.');

    const error = refusesKey(reply) ? 'Its key is missing or refused' : 'It refused';
    return failed(`${error}, so there may be no proof: ${reply.error}.`);
  });
  return result.state === 'failed' ? { ...result, state: 'warning' } : result;
}
