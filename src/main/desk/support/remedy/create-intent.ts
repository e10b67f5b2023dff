import type { Address } from 'viem';
import { formatMoney } from '../../../../shared/amount.ts';
import { chainsOf, evmChain } from '../../../../shared/config.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { quoted } from '../../../../shared/parsed.ts';
import type { RemedyRequest } from '../../../../shared/remedy.ts';
import { listed } from '../../../../shared/words.ts';
import { gasLimitFor } from '../../../chains/evm/outbox/sign.ts';
import type { Desk } from '../../model/desk.ts';
import { depositsOn } from '../investigate/deposits.ts';
import { callerFor } from '../refund/caller.ts';
import type { Proposal } from './proposal.ts';
import { orRefuse, prepareTransactions } from './transactions.ts';

/** Makes a deposit address forward its own money. The desk pays only the gas. */
export async function createIntent(
  desk: Desk,
  address: Address,
  request: RemedyRequest,
): Promise<Proposal> {
  const { config } = desk;
  if (request.chain !== undefined && !evmChain(config, request.chain))
    throw new RefusedError(`The configuration has no EVM chain ${quoted(request.chain)}.`);

  const views = desk.chains.views();
  const names =
    request.chain === undefined ? Object.keys(chainsOf(config, 'evm')) : [request.chain];
  const all = (
    await Promise.all(
      names.map(async (chain) => depositsOn(await views({ chain }), config, address)),
    )
  ).flat();

  const ready = all.filter(({ forwarding }) => 'value' in forwarding);
  const deposit = ready[0] ?? all[0];
  if (!deposit)
    throw new RefusedError(
      `${address} is no deposit address on ${listed(names)}, or its factory has yet to deploy it.`,
    );
  if (ready.length > 1)
    throw new RefusedError(
      `It holds money on ${listed(ready.map(({ chain }) => chain))}. Say which chain.`,
    );

  const { sends, ...call } = orRefuse(deposit.forwarding);
  const chain = await views({ chain: deposit.chain });
  const caller = orRefuse(callerFor(config, deposit.depositor, request.account));

  return {
    ...(await prepareTransactions(desk, chain, caller, [
      {
        ...call,
        gas: gasLimitFor(chain, call.gas),
        purpose: 'remedy',
        sendBy: null,
        transfers: [],
      },
    ])),
    summary: `${formatMoney(sends)} leaves ${address} on ${chain.name}, for ${deposit.recipient} on ${deposit.toChain}. If nobody delivers it, it can be refunded to ${deposit.depositor}.`,
    pays: () => [deposit.recipient, deposit.depositor],
    simulated: true,
    warnings: [],
  };
}
