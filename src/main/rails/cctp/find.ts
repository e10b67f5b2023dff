// A burn's `MessageSent` log has all of its terms, so every search leads back to that log.
import { type Address, decodeAbiParameters, type Hex, isAddress } from 'viem';
import { assetsOn } from '../../../shared/assets.ts';
import { grouped, own, unique } from '../../../shared/collections.ts';
import { chainsOf } from '../../../shared/config.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { SnapshotOn } from '../../chains/adapter.ts';
import { addressIn } from '../../chains/evm/logs.ts';
import type { Mined } from '../../chains/evm/mined.ts';
import { assetAt } from '../kit/assets.ts';
import { loggedBy, loggedIn, orGiveUp } from '../kit/leads.ts';
import type { Discovery, Landed, Search, SearchKey } from '../kit/search.ts';
import { attestationAmong } from './attestations.ts';
import { BURNT, MESSAGE_RECEIVED, MESSAGE_SENT, wordOfAddress } from './contracts.ts';
import type { Contracts } from './definition.ts';
import type { Minting } from './destination.ts';
import { destinationOf } from './destinations.ts';
import {
  type Burn,
  type CctpOrder,
  keyOfBody,
  keyOfBurn,
  type Message,
  parseMessage,
  THRESHOLDS,
} from './message.ts';
import { receivedIn } from './on-evm.ts';
import { readMessages } from './service.ts';
import { chainOfDomain, FAST_SECONDS, routeOf, standardSecondsFrom } from './settings.ts';

type Found = Discovery<CctpOrder, 'evm', Minting>;
type Minted = Pick<Message, 'burn' | 'nonce'>;

export async function find(search: Search, key: SearchKey): Promise<Found[]> {
  switch (key.kind) {
    case 'address':
      return isAddress(key.address) ? burntBy(search, origins(search), [key.address]) : [];

    case 'id': {
      if (!/^0x[\da-f]{64}$/.test(key.id)) return [];

      const asked = origins(search).map(([, { domain }]) =>
        readMessages(search, domain, { nonce: key.id }),
      );
      const attested = (await Promise.all(asked)).flatMap((listed) => listed.attested);
      return burnsBehind(
        search,
        attested.filter(({ nonce }) => nonce === key.id),
      );
    }

    case 'transaction': {
      const minted = loggedIn(
        key.tx,
        contractsOn(search, key.tx.chain.name)?.transmitter as Address,
        MESSAGE_RECEIVED,
      );
      const messages = minted.flatMap(({ log }) => receivedIn(log) ?? []);
      return [
        ...(await burnsIn(search, key.tx)),
        ...(await burnsOfMints(search, key.tx.outcome.hash, messages)),
      ];
    }
  }
}

export async function findIn(search: Search, { family, chain, receipt }: Landed): Promise<Found[]> {
  const contracts = contractsOn(search, chain.name);
  if (family !== 'solana' || !contracts) return [];

  const { messagesIn } = await import('./solana-programs.ts');
  return burnsOfMints(search, receipt.id, messagesIn(receipt.instructions, contracts.transmitter));
}

function contractsOn({ config }: Search, chain: string): Contracts | undefined {
  return own(config.rails.cctp?.contracts ?? {}, chain);
}

function origins({ config }: Search): [string, Contracts][] {
  return Object.entries(config.rails.cctp?.contracts ?? {}).filter(([chain]) =>
    own(chainsOf(config, 'evm'), chain),
  );
}

async function burnsOfMints(
  search: Search,
  tx: string,
  messages: readonly Minted[],
): Promise<Found[]> {
  const found = await burnsBehind(search, messages);
  if (found.length < messages.length)
    search.giveUp(
      tx,
      `${tx} has a mint by CCTP whose burn was not found. It may be older than the search, or on a chain that the configuration lacks.`,
    );
  return found;
}

/** A message names no transaction, so its depositor's burns are searched, and Circle says which has the nonce. */
async function burnsBehind(search: Search, messages: readonly Minted[]): Promise<Found[]> {
  const sources = origins(search).filter(([, { domain }]) =>
    messages.some(({ burn }) => burn.sourceDomain === domain),
  );
  const bodies = new Set(messages.map(({ burn }) => keyOfBody(burn)));
  const all = await burntBy(
    search,
    sources,
    unique(messages.map(({ burn }) => burn.depositor)),
    (burn) => bodies.has(keyOfBody(burn)),
  );

  const matched = grouped(all, ({ funding }) => funding.hash).map(async (alike) => {
    const [{ plan, funding }] = alike;
    const { attested } = await readMessages(search, plan.order.burn.sourceDomain, {
      transactionHash: funding.hash,
    });
    return alike.filter(({ plan }) =>
      messages.some(({ nonce }) => nonce === attestationAmong(attested, plan.order)?.nonce),
    );
  });
  return (await Promise.all(matched)).flat();
}

async function burntBy(
  search: Search,
  chains: readonly [string, Contracts][],
  depositors: readonly Hex[],
  isWanted = (burn: Burn): boolean =>
    depositors.some((each) => wordOfAddress(each) === burn.depositor),
): Promise<Found[]> {
  const messengers = chains.map(([chain, { messenger }]) => [chain, messenger as Address] as const);
  const logs = await loggedBy(search, messengers, BURNT, { position: 2, values: depositors });

  const found: Found[] = [];
  for (const tx of unique(logs.map(({ tx }) => tx)))
    found.push(...(await burnsIn(search, tx, isWanted)));
  return found;
}

async function burnsIn(
  search: Search,
  tx: Mined,
  isWanted = (_: Burn): boolean => true,
): Promise<Found[]> {
  const contracts = contractsOn(search, tx.chain.name);
  if (!contracts) return [];

  // Anybody can send a message through the transmitter. Only the messenger's are burns.
  const burns = loggedIn(tx, contracts.transmitter as Address, MESSAGE_SENT).flatMap(
    ({ log: { data, index } }) => {
      const [message] = decodeAbiParameters(MESSAGE_SENT.inputs, data);
      const burn = parseMessage(message)?.burn;
      return burn?.sender === wordOfAddress(contracts.messenger) && isWanted(burn)
        ? { burn, key: `${index}` }
        : [];
    },
  );

  const found: Found[] = [];
  for (const alike of grouped(burns, ({ burn }) => keyOfBurn(burn))) {
    const plan = await planOf(search, tx, alike[0].burn);

    for (const rebuilt of orGiveUp(search, tx, 'A burn by CCTP', plan)) {
      for (const [index, { key }] of alike.entries()) {
        const order = {
          ...rebuilt.order,
          ...(alike.length > 1 && { among: { index, count: alike.length } }),
        };
        found.push({ key, funding: tx.outcome, plan: { ...rebuilt, order } });
      }
    }
  }
  return found;
}

async function planOf(
  { config, views }: Search,
  tx: Mined,
  burn: Burn,
): Promise<Parsed<Found['plan']>> {
  const from = assetAt(config, tx.chain.config.id, addressIn(burn.burnToken));
  if ('error' in from) return from;

  const name = chainOfDomain(config, burn.destinationDomain);
  if (!name)
    return {
      error: `the configuration has no chain for Circle's domain ${burn.destinationDomain}`,
    };
  const route = routeOf(config, tx.chain.name, name);
  if ('error' in route) return route;

  const chain = (await views.any({ chain: name })) as SnapshotOn<Minting>;
  const destination = await destinationOf(chain);
  const minted = await destination.tokenFor(chain, route.value.destination, burn);
  const to = assetsOn(name, chain.config).find(
    ({ address }) => 'value' in minted && address === minted.value,
  );
  if (!to)
    return { error: `the configuration lists no token on ${name} that CCTP would mint for it now` };

  // A router burns in its own name what it has just been paid.
  const depositor = addressIn(burn.depositor);
  const paid = tx.moves.find(
    (move) => move.address === from.value.address && move.to === depositor && move.from === tx.from,
  );
  const isFast = burn.minFinalityThreshold <= THRESHOLDS.fast;

  return {
    value: {
      ...{
        account: paid?.from ?? depositor,
        recipient: await destination.recipientOf(chain, burn.mintRecipient),
      },
      ...{
        from: from.value,
        to: to as Found['plan']['to'],
        amount: burn.amount - burn.maxFee,
        spend: burn.amount,
      },
      orderId: null,
      order: {
        burn,
        messenger: route.value.origin.messenger as Address,
        transmitter: route.value.destination.transmitter,
        seconds: isFast ? FAST_SECONDS : standardSecondsFrom(burn.sourceDomain),
      },
    },
  };
}
