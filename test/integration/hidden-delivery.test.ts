// Trails and Relay are not here: a transfer on them is undelivered only once its refund is seen.
import { toFunctionSelector } from 'viem';
import { expect, test } from 'vitest';
import { fulfillMarkerOf } from '../../src/main/rails/eco/solana/portal.ts';
import type { TransferView } from '../../src/shared/views.ts';
import { PAST_REWARD, PAST_ROUTE, usdc } from '../support/desk.ts';
import { EXPIRING, expiringDeskForEachTest } from '../support/expiring-desk.ts';
import { row } from '../support/files.ts';
import { newAddress } from '../support/practice-intents.ts';
import { type Meddler, rpcResult } from '../support/proxy.ts';

const desk = expiringDeskForEachTest(EXPIRING, ['eco', 'oif', 'across']);

const ROUTES = [
  { rail: 'eco', from: 'base', to: 'arbitrum' },
  { rail: 'eco', from: 'tron', to: 'arbitrum' },
  { rail: 'eco', from: 'solana', to: 'arbitrum' },
  { rail: 'eco', from: 'base', to: 'tron' },
  { rail: 'eco', from: 'base', to: 'solana' },
  { rail: 'oif', from: 'base', to: 'arbitrum' },
  { rail: 'lifi', from: 'base', to: 'arbitrum' },
  { rail: 'across', from: 'base', to: 'arbitrum' },
] as const;

const OTHER_ID = 'ab'.repeat(32);

function replacing(asked: string | RegExp, other: string): Meddler {
  return (request, forward) =>
    forward(JSON.parse(JSON.stringify(request).replaceAll(asked, other)));
}

/** Makes a node answer about another order than the one that it is asked about. */
async function hiding(transfer: TransferView): Promise<Meddler> {
  if (transfer.rail === 'across') {
    const selector = toFunctionSelector('fillStatuses(bytes32)').slice(2);
    const unfilled = replacing(new RegExp(`${selector}\\w{64}`, 'g'), selector + OTHER_ID);
    return (request, ...rest) =>
      request.method === 'eth_getLogs' ? rpcResult(request, []) : unfilled(request, ...rest);
  }
  if (transfer.chain !== 'solana') return replacing(transfer.orderId!.slice(2), OTHER_ID);

  const { route, intentHash } = await desk.order(transfer);
  return replacing(fulfillMarkerOf(route.portal, intentHash), desk.solana.newAddress());
}

test.each(ROUTES)(
  '$rail from $from to $to neither refunds nor resends what one node shows and two hide',
  async ({ rail, from, to }) => {
    const { controls, config } = desk.practice;
    const origin = from === 'base' ? { token: 'USDC', spent: desk.spent } : desk[from];
    const cells = { rail, from_chain: from, from_token: origin.token };
    const payout = to === 'arbitrum' ? row(cells) : desk[to].row(cells);
    const received = () => (to === 'arbitrum' ? desk : desk[to]).received([payout]);
    if (to === 'solana') await desk.solana.mint(payout.recipient, 0n);

    await controls.setSolver('off');
    const transfer = (await desk.pay([payout], 'in_flight'))[0]!;
    const [{ id }, spent] = [transfer, await origin.spent()];

    const honest = config.chains[to]!.rpc[0]!;
    const meddle = await hiding(transfer);
    const liars = [await desk.proxyFor(honest, meddle), await desk.proxyFor(honest, meddle)];
    desk.configure(({ chains }) => {
      chains[to].rpc = liars.map(({ url }) => url);
    });

    await controls.setSolver('no-proof');
    await expect.poll(received).toEqual([usdc('100')]);
    await controls.advance(rail === 'across' ? PAST_ROUTE : PAST_REWARD);
    await desk.until([transfer], ({ canResend }) => canResend);
    desk.configure(({ chains }) => chains[to].rpc.push(honest));

    // Between EVM chains, Eco's storage proof decides a resend.
    const isProven = rail === 'eco' && from === 'base' && to === 'arbitrum';
    const shown = isProven ? 'a node has hidden it' : `Node 3 of ${to} shows that it was delivered`;
    // The first refusal is journalled, so each way to one comes first on some route.
    if (isProven)
      await expect(desk.api.transfers.resend({ id })).rejects.toThrow(
        'was delivered, though the desk did not see it',
      );
    if (rail === 'eco' && to === 'tron')
      await expect(
        desk.api.remedies.preview({ id, step: 'refund-to', to: newAddress() }),
      ).rejects.toThrow(shown);
    // Across has no refund to sign, since it refunds by itself.
    expect(await desk.api.refunds.send({ ids: [id] })).toMatchObject({
      transfers: [],
      refusals: [{ reason: expect.stringContaining(rail === 'across' ? 'on its way' : shown) }],
    });

    async function expectNoResend(): Promise<void> {
      expect(await desk.api.transfers.resendMany({ ids: [id] })).toMatchObject({
        batch: null,
        refusals: [{ reason: expect.stringContaining(shown) }],
      });
      await expect(desk.api.transfers.resend({ id })).rejects.toThrow(shown);

      await desk.api.sync({});
      expect(await desk.api.support.diagnose({ id })).toMatchObject({
        status: 'attention',
        summary: expect.stringContaining(shown),
        canResend: false,
        reclaim: null,
        diagnosis: { code: isProven ? 'proof_contradicts' : 'nodes_disagree' },
      });
    }
    await expectNoResend();

    expect((await desk.api.transfers.list({})).total).toBe(1);
    expect(spent).toBeGreaterThan(usdc('100'));
    expect([await origin.spent(), ...(await received())]).toEqual([spent, usdc('100')]);
    desk.skipAudit('The journal has not been shown the delivery.');

    if (rail === 'across' || isProven) {
      desk.configure(({ chains }) => chains[to].rpc.splice(0, 2));
      await desk.until([transfer], 'delivered');
      return;
    }

    // Anyone may refund an escrow, so a refund does not show that it was not delivered.
    desk.configure(({ chains }) => chains[to].rpc.pop());
    await desk.api.refunds.send({ ids: [id] });
    await desk.until([transfer], 'refunded');
    await controls.advance(60);
    await desk.until([transfer], ({ final }) => final);

    desk.configure(({ chains }) => chains[to].rpc.push(honest));
    await expectNoResend();
    expect([await origin.spent(), ...(await received())]).toEqual([0n, usdc('100')]);
  },
);
