import { generateKeyPairSync, randomBytes, randomInt } from 'node:crypto';
import { assetsOn } from '../../../shared/assets.ts';
import { grouped } from '../../../shared/collections.ts';
import type { Config } from '../../../shared/config.ts';
import { addressOn } from '../../../shared/config.ts';
import { FAMILIES } from '../../../shared/families/registry.ts';
import type { Asset } from '../../../shared/transfer.ts';
import { readChoices } from '../../desk/model/choices.ts';
import type { PayoutFile } from '../../desk/payouts/plan/plan-file.ts';
import type { Route } from '../../desk/payouts/plan/route.ts';
import { railsBetween } from '../../rails/registry.ts';

export type Way = Pick<Route, 'rail' | 'from' | 'to'>;

export type Payment = Way & { recipient: string; memo: string };

/** For each rail, every pair of chains between which it can carry a stablecoin to a new address. */
export function waysByRail(config: Config): Way[][] {
  const { account } = readChoices(config, {});
  const assets = Object.entries(config.chains)
    .flatMap(([chain, settings]) => assetsOn(chain, settings))
    .filter(({ kind }) => kind === undefined);

  const ways = assets.flatMap((from) => {
    const payer = addressOn(account, from.family);
    if (!payer) return [];

    return assets
      .filter(({ token }) => token === from.token)
      .flatMap((to) => {
        const request = { account: payer, from, to, recipient: strangerOn(to), amount: 1n };
        return railsBetween(request).flatMap((rail) =>
          !rail.needsTokenAccount && rail.refusal(request, config) === null
            ? { from, to, rail: rail.name }
            : [],
        );
      });
  });
  return grouped(ways, ({ rail }) => rail);
}

/** The bytes are a public key's, since on Solana any others may be off the curve, and are refused. */
export function strangerOn(asset: Asset): string {
  const key = generateKeyPairSync('ed25519').publicKey.export({ type: 'spki', format: 'der' });
  return FAMILIES[asset.family].addressFromBytes(key.subarray(-32));
}

/** A payout file with amounts drawn at random, and references that no other day has. */
export function fileOf(name: string, payments: readonly Payment[]): PayoutFile {
  const run = randomBytes(3).toString('hex').toUpperCase();

  const lines = payments.map(({ rail, from, to, recipient, memo }, index) => {
    const amount = `${randomInt(500, 25_000)}.${randomInt(10, 100)}`;
    const reference = `DRILL-${run}-${index + 1}`;
    return [recipient, amount, to.token, to.chain, from.chain, rail, reference, memo].join();
  });
  const header = 'recipient,amount,token,chain,from_chain,rail,reference,memo';
  return { name: `Practice day: ${name}`, text: `${[header, ...lines].join('\n')}\n` };
}
