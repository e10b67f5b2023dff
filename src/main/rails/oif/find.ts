// An order's `Open` log has all of its terms, so every search leads back to that log.

import { decodeAbiParameters, type Hex, isHash, pad, toHex } from 'viem';
import { sameHex } from '../../../shared/address.ts';
import { must, own } from '../../../shared/collections.ts';
import type { Config } from '../../../shared/config.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import { addressIn } from '../../chains/evm/logs.ts';
import { endsAt, type Logged, loggedBy, loggedIn, orGiveUp, payerIn } from '../kit/leads.ts';
import type { Discovery, Search, SearchKey } from '../kit/search.ts';
import { reservationIn } from './check.ts';
import { FILLED, FINALISED, OPEN, REFUNDED } from './contracts.ts';
import type { Market } from './market.ts';
import { idOf, type OifOrder, type Payout } from './order.ts';
import { settingsFor } from './settings.ts';

type Name = Market['name'];
type Found = Discovery<OifOrder, 'evm', 'evm'> & { rail: Name };

export async function find(name: Name, search: Search, key: SearchKey): Promise<Found[]> {
  return (await openingsFor(name, search, key))
    .flatMap((opening) =>
      orGiveUp(
        search,
        opening.tx,
        `The OIF order ${opening.log.topics[1]}`,
        rebuild(search.config, opening),
      ),
    )
    .filter(({ rail }) => rail === name);
}

async function openingsFor(name: Name, search: Search, key: SearchKey): Promise<Logged[]> {
  const contracts = search.config.rails[name]?.contracts ?? {};
  const settlers = Object.entries(contracts).map(
    ([chain, each]) => [chain, each.inputSettler] as const,
  );
  const opened = (values: Hex[]): Promise<Logged[]> =>
    loggedBy(search, settlers, OPEN, { position: 1, values });

  // No log indexes a wallet, so one is followed by its tokens.
  if (key.kind !== 'transaction')
    return key.kind === 'id' && isHash(key.id) ? opened([key.id]) : [];

  const { inputSettler, outputSettler } = own(contracts, key.tx.chain.name) ?? {};
  const later = [
    ...loggedIn(key.tx, inputSettler, FINALISED, REFUNDED),
    ...loggedIn(key.tx, outputSettler, FILLED),
  ];
  return [
    ...loggedIn(key.tx, inputSettler, OPEN),
    ...(await opened(later.map(({ log }) => must(log.topics[1])))),
  ];
}

function rebuild(config: Config, { tx, log }: Logged): Parsed<Found> {
  const [order] = decodeAbiParameters([OPEN.inputs[1]], log.data);
  const [[input], [output]] = [order.inputs, order.outputs];
  if (!input || !output || order.inputs.length + order.outputs.length > 2)
    return { error: 'it does not carry exactly one token' };

  const standard: Payout = { ...order, inputs: [input], outputs: [output] };
  const [id, inputSettler, outputSettler] = [
    must(log.topics[1]),
    log.address,
    addressIn(output.settler),
  ];
  if (idOf(standard, inputSettler) !== id)
    return { error: 'its settler derives ids in another way' };

  const token = addressIn(toHex(input[0], { size: 32 }));
  const ends = endsAt(
    config,
    [tx.chain.config.id, token],
    [output.chainId, addressIn(output.token)],
  );
  if ('error' in ends) return ends;

  const { from, to } = ends.value;
  const rail = railFor(config, from.chain, to.chain, standard, inputSettler);
  if (!rail)
    return {
      error: `the configuration does not pin its settler, ${outputSettler}, on ${to.chain}`,
    };

  const terms = { from, to, account: order.user, spend: input[1], amount: output.amount };
  const payer = payerIn(tx, terms, inputSettler);
  if ('error' in payer) return payer;

  const settlers = { inputSettler, outputSettler };
  return {
    value: {
      rail,
      key: id,
      funding: tx.outcome,
      plan: {
        ...terms,
        recipient: addressIn(output.recipient),
        orderId: id,
        order: {
          id,
          standard,
          ...settlers,
          seconds: null,
          quote: null,
          signing: null,
          payer: payer.value,
        },
      },
      ...(output.callbackData !== '0x' && { opaque: true }),
    },
  };
}

/**
 * Both rails may pin the same settlers, and no log says who quoted an order. Their oracles may tell;
 * failing that, LI.FI is the one that reserves an order for a solver. Either follows it alike.
 */
function railFor(
  config: Config,
  from: string,
  to: string,
  order: Payout,
  inputSettler: Hex,
): Name | undefined {
  const [output] = order.outputs;
  const names: Name[] = reservationIn(output.context) ? ['lifi', 'oif'] : ['oif', 'lifi'];

  const pinning = names.flatMap((name) => {
    const settings = settingsFor(config, name, from, to);
    if ('error' in settings) return [];
    const pins = settings.value;
    return pins.inputSettler === inputSettler && sameHex(pad(pins.outputSettler), output.settler)
      ? { name, ...pins }
      : [];
  });
  return (pinning.find(({ inputOracle }) => inputOracle === order.inputOracle) ?? pinning[0])?.name;
}
