// One row for each way through `judge`: the evidence, words from its summary, and the state.
import { describe, expect, test } from 'vitest';
import {
  clock,
  DELIVER_BY,
  judged,
  plan,
  RECLAIM_FROM,
  SPEND,
  stage,
} from '../support/evidence.ts';

type Row = [name: string, evidence: object, words: string, state: object];

/** What a state must say unless its row says otherwise. Each of these can allow a second payment. */
const OPEN = { final: false, undeliverable: false, watched: true, reclaim: null };
const OVER = { final: true, undeliverable: true, watched: false };
const DONE = { final: true, watched: false };

function expectVerdict(...[, evidence, words, state]: Row): void {
  const { stages, paidByRefund = false, awaitsDesk = false, ...rest } = judged(evidence);
  const names = stages.map(({ name }) => name);

  expect(rest.summary).toContain(words);
  expect({ ...rest, paidByRefund, awaitsDesk, names }).toMatchObject({
    ...OPEN,
    paidByRefund: false,
    awaitsDesk: false,
    ...state,
  });
}

const FUNDED = stage('funded', 10, SPEND);
const FILLED = stage('fulfilled', 20, 100n);
const WITHDRAWN = stage('withdrawn', 30, SPEND);
const refund = (amount: bigint, more = {}) => ({ ...stage('refunded', 90, amount), ...more });
const toRecipient = (amount: bigint) => refund(amount, { to: 'them', chain: 'arbitrum' });

const funding = (result: string, more = {}) => ({
  funding: { result, hash: '0x01', block: 10, time: 10, final: true, ...more },
});
const unfunded = (result: string, more = {}) => ({ ...funding(result, more), funded: null });
const escrow = (more: object) => ({
  escrow: { balance: SPEND, deliverBy: DELIVER_BY, reclaimFrom: RECLAIM_FROM, ...more },
});
const bridge = (state: string, more = {}) => ({
  escrow: null,
  bridge: { state, words: 'So it stands.', closed: false, ...more },
});
const planWith = (more: object) => ({ plan: { ...plan, ...more } });

describe('a payment that moved nothing', () => {
  const bare = (result: string, more = {}) => ({ ...unfunded(result, more), escrow: null });

  // biome-ignore format: a table
  test.each<Row>([
    ['reverted', bare('reverted'), 'reverted, so nothing but gas left', { status: 'failed', ...OVER, names: ['reverted'], originTx: '0x01' }],
    ['was cancelled', bare('cancelled'), 'was cancelled', { status: 'failed', ...OVER, names: ['cancelled'] }],
    ['lost its nonce', bare('displaced'), 'took its nonce', { status: 'failed', ...OVER, names: ['displaced'] }],
    ['lapsed, with no transaction', bare('lapsed'), 'so nothing left', { status: 'failed', ...OVER, names: ['lapsed'], originTx: null }],
    ['reverted in a block that is not final', bare('reverted', { final: false }), 'reverted', { status: 'failed' }],
    ['succeeded', bare('succeeded'), 'moved no money', { status: 'attention' }],
    ['reverted, while a solver could still deliver', { ...unfunded('reverted'), balance: 0n }, 'reverted', { status: 'failed', final: true }],
    ['reverted, and no solver can deliver any more', { ...unfunded('reverted'), balance: 0n, now: 1_001 }, 'reverted', { status: 'failed', ...OVER }],
  ])('%s', expectVerdict);

  test('names the block of its failure only where that may change, and no transaction if it lapsed', () => {
    const onTon = planWith({ from: { ...plan.from, family: 'ton' } });

    expect(judged(bare('reverted')).stages).toMatchObject([{ tx: '0x01', block: 10 }]);
    expect(judged({ ...bare('reverted'), ...onTon }).stages).toMatchObject([{ block: null }]);
    expect(judged(bare('lapsed')).stages).toMatchObject([{ tx: null, block: null }]);
  });
});

describe('money in escrow', () => {
  const later = { state: 'later', amount: SPEND, from: RECLAIM_FROM };
  const found = planWith({ found: {} });
  const short = { ...found, funded: 40n, balance: 40n };
  const empty = { ...found, funded: null, balance: 0n };
  const refunded = { stages: [refund(SPEND)], balance: 0n };

  // biome-ignore format: a table
  test.each<Row>([
    ['waits for a solver', {}, 'may deliver it until', { status: 'in_flight', names: ['funded'] }],
    ['is locked for good', escrow({ locked: 'It is stuck.' }), 'It is stuck.', { status: 'attention' }],
    ['expired in a block that is not final', { now: 1_010, lag: 50 }, 'can be reclaimed from', { status: 'refund_pending', reclaim: later, names: ['funded', 'expired'] }],
    ['expired for good', { now: 1_500 }, 'can be reclaimed from', { status: 'refund_pending', undeliverable: true, reclaim: later }],
    ['could be cancelled', { now: 1_500, ...escrow({ early: 'possible' }) }, 'or sooner', { status: 'refund_pending', undeliverable: true, reclaim: { ...later, early: 'possible' } }],
    ['is being cancelled', { now: 1_500, ...escrow({ early: 'begun' }) }, 'proof of its cancellation', { status: 'refund_pending', undeliverable: true, reclaim: { ...later, early: 'begun' } }],
    ['is open on the origin before the deadline is final', { now: 2_500, destination: clock(1_010, 50) }, 'once a final block', { status: 'refund_pending', reclaim: later }],
    ['can be reclaimed', { now: 2_500 }, 'reclaimed now', { status: 'refundable', undeliverable: true, reclaim: { ...later, state: 'now' } }],
    ['is being reclaimed', { now: 2_500, reclaiming: true }, 'waiting for a block', { status: 'refund_pending', undeliverable: true, reclaim: { ...later, state: 'returning' } }],
    ['is being reclaimed by a Safe', { now: 2_500, reclaiming: true, ...planWith({ gatherSeconds: 60 }) }, 'waiting for the Safe', { status: 'refund_pending', undeliverable: true, reclaim: { state: 'returning' } }],
    ['was refunded', { now: 2_500, ...refunded }, 'back in the account', { status: 'refunded', ...OVER, refund: { amount: SPEND, tx: '0x01' } }],
    ['was refunded in a block that is not final', { now: 2_500, ...refunded, origin: clock(100, 50) }, 'back in the account', { status: 'refunded', undeliverable: true }],
    ['was refunded while it could still be delivered', refunded, 'back in the account', { status: 'refunded' }],
    ['was refunded, and has been given more', { now: 2_500, ...refunded, balance: 7n }, 'A further', { status: 'refunded', ...OVER, watched: true, reclaim: { state: 'now', amount: 7n } }],
    ['was refunded to the recipient', { now: 2_500, stages: [refund(SPEND, { to: 'them' })], balance: 0n }, 'refunded to the recipient', { status: 'refunded', ...OVER, paidByRefund: true }],
    ["was refunded to somebody else's account", { now: 2_500, ...refunded, ...found }, 'was refunded to us', { status: 'refunded', ...OVER }],
    ['was found, and refunded to the desk that signed it', { now: 2_500, ...refunded, ...found, earlier: [stage('signed', 5)] }, 'back in the account', { status: 'refunded', ...OVER }],
    ['has a proof that the destination may yet show', { now: 460, stages: [stage('proven', 400)], proven: true }, 'shows none yet', { status: 'in_flight' }],
    ['has a proof that the destination should show', { now: 461, stages: [stage('proven', 400)], proven: true }, 'no longer the account', { status: 'attention' }],
    ['has an undated proof before the deadline', { now: 1_000, proven: true }, 'shows none yet', { status: 'in_flight' }],
    ['has an undated proof after the deadline', { now: 1_001, proven: true }, 'no longer the account', { status: 'attention' }],
    ['was withdrawn with no delivery', { stages: [WITHDRAWN], balance: 0n }, 'no longer the account', { status: 'attention' }],
    ['was found with too little in it', short, 'no solver will deliver', { status: 'attention' }],
    ['was found with too little in it, and expired', { ...short, now: 2_500 }, 'reclaimed now', { status: 'refundable', undeliverable: true, reclaim: { state: 'now', amount: 40n } }],
    ['was found empty', empty, 'no solver will deliver', { status: 'attention' }],
    ['was found empty, and has just expired', { ...empty, now: 1_010, lag: 50 }, 'never funded', { status: 'failed', names: ['expired'] }],
    ['was found empty, and expired for good', { ...empty, now: 1_500 }, 'never funded', { status: 'failed', ...OVER }],
  ])('%s', expectVerdict);
});

describe('money on a bridge', () => {
  const closed = bridge('returning', { closed: true });
  const returning = { state: 'returning', amount: SPEND, from: 10, byRail: true };

  // biome-ignore format: a table
  test.each<Row>([
    ['is moving', bridge('moving'), 'So it stands.', { status: 'in_flight' }],
    ['waits for the desk', bridge('moving', { awaitsDesk: true }), 'So it stands.', { status: 'in_flight', awaitsDesk: true }],
    ['has taken an hour', { ...bridge('moving'), now: 3_610 }, 'So it stands.', { status: 'in_flight' }],
    ['has taken over an hour', { ...bridge('moving'), now: 3_611 }, 'was due by', { status: 'attention' }],
    ["is past the rail's own time", bridge('moving', { dueBy: 499 }), 'was due by', { status: 'attention' }],
    ['is overdue, and can never arrive', bridge('returning', { dueBy: 499, undeliverable: true }), 'was due by', { status: 'attention', undeliverable: true }],
    ['has stopped', { ...bridge('stopped', { closed: true }), now: 9_000 }, 'neither arrived nor come back', { status: 'attention' }],
    ['is coming back', bridge('returning'), 'back to the account.', { status: 'refund_pending', reclaim: returning }],
    ['is coming back by a set time', bridge('returning', { dueBy: 700, undeliverable: true }), 'on its way back', { status: 'refund_pending', undeliverable: true, reclaim: { ...returning, from: 700 } }],
    ['is coming back from a deposit that is not final', { ...bridge('returning', { undeliverable: true }), ...funding('succeeded', { final: false }) }, 'on its way back', { status: 'refund_pending', reclaim: returning }],
    ['may come back to the recipient', bridge('returning', { mayPayRecipient: true }), 'or to the recipient on arbitrum', { status: 'refund_pending', reclaim: returning }],
    ['was refunded', { ...closed, stages: [refund(SPEND)] }, 'back in the account', { status: 'refunded', ...OVER }],
    ['was refunded in a block that is not final', { ...closed, stages: [refund(SPEND)], now: 100, lag: 50 }, 'not yet final', { status: 'refunded' }],
    ['was refunded, while more may come of it', { ...bridge('returning'), stages: [refund(SPEND)] }, 'not yet final', { status: 'refunded' }],
    ['was refunded to the recipient', { ...closed, stages: [toRecipient(100n)] }, 'went to the recipient', { status: 'refunded', ...OVER, paidByRefund: true }],
    ['was refunded to the recipient in part', { ...closed, stages: [toRecipient(99n)] }, 'less than planned', { status: 'attention', ...OVER, paidByRefund: true }],
    ['was refunded to the recipient in place of actions', { ...closed, stages: [toRecipient(100n)], ...planWith({ script: { steps: [] } }) }, 'actions did not run', { status: 'attention', ...OVER, paidByRefund: true }],
    ['never left, though the transaction succeeded', { ...closed, funded: null }, 'Nothing but gas', { status: 'failed', ...OVER, names: ['reverted'] }],
    ['never left, since it was cancelled', { ...closed, ...unfunded('cancelled') }, 'Nothing but gas', { status: 'failed', ...OVER, names: ['cancelled'] }],
    ['is held on the origin', bridge('stopped', { heldAt: 'origin' }), 'address on base', { status: 'refundable', reclaim: { state: 'now', amount: SPEND, end: 'origin' } }],
    ['is held on the destination, less the fee', bridge('stopped', { heldAt: 'destination' }), 'address on arbitrum', { status: 'refundable', reclaim: { state: 'now', amount: 100n, end: 'destination' } }],
    ['is being recovered', { ...bridge('stopped', { heldAt: 'origin' }), reclaiming: true }, 'waiting for a block', { status: 'refund_pending', reclaim: { state: 'returning' } }],
  ])('%s', expectVerdict);
});

describe('money that arrived', () => {
  const arrived = { ...bridge('moving', { closed: true }), stages: [FILLED] };
  const settled = { stages: [FILLED, WITHDRAWN], balance: 0n };
  const fellBack = [{ ...FILLED, name: 'fell_back', reason: 'it is paused' }];
  const opaque = planWith({ found: { opaque: true } });

  const token = { address: '0x02', token: 'DAI', decimals: 6 };
  const scripted = planWith({
    script: {
      chain: 'arbitrum',
      tokens: [token],
      payees: ['payee'],
      steps: [{}],
      fallback: 'safe',
    },
  });
  const paying = (to: string) => [{ ...FILLED, moves: [{ to, token: '0x02', amount: 100n }] }];

  // biome-ignore format: a table
  test.each<Row>([
    ['over a bridge', arrived, 'The recipient has', { status: 'delivered', ...DONE }],
    ['in a block that is not final', { ...arrived, destination: clock(30, 20) }, 'The recipient has', { status: 'delivered' }],
    ['from a deposit that is not final', { ...arrived, ...funding('succeeded', { final: false }) }, 'The recipient has', { status: 'delivered' }],
    ['while more may come of it', { ...arrived, ...bridge('moving') }, 'The recipient has', { status: 'delivered', final: true }],
    ['short', { ...arrived, stages: [stage('fulfilled', 20, 98n)] }, 'less than was sent', { status: 'attention', ...DONE }],
    ['twice', { ...arrived, excess: 'It was paid twice.' }, 'paid twice', { status: 'attention', ...DONE }],
    ['somewhere else', { ...arrived, conflict: 'It went astray.' }, 'went astray', { status: 'attention' }],
    ['on other terms than were signed', { ...arrived, ...funding('succeeded', { difference: 'It differs.' }), conflict: 'It went astray.' }, 'It differs.', { status: 'attention' }],
    ['and came back too', { ...arrived, stages: [FILLED, refund(SPEND)] }, 'returned as well', { status: 'attention' }],
    ['by a transaction that was sped up', { ...arrived, ...funding('succeeded', { spedUp: true }) }, 'replaced its own', { status: 'delivered', ...DONE }],
    ['by a transaction that took its nonce', { ...arrived, ...funding('displaced') }, 'replaced its own', { status: 'delivered', ...DONE }],
    ['though nothing was paid for it', { ...arrived, ...unfunded('reverted') }, 'Nothing was paid for it', { status: 'delivered', ...DONE, names: ['reverted', 'fulfilled'] }],
    ['and is not proven', { stages: [FILLED] }, 'yet to prove it', { status: 'delivered', final: true }],
    ['and is proven', { stages: [FILLED], proven: true }, 'yet to collect', { status: 'delivered', final: true }],
    ['and the solver has its reward', settled, 'The recipient has', { status: 'delivered', ...DONE }],
    ['and left a surplus in escrow', { ...settled, balance: 7n }, 'A surplus', { status: 'delivered', final: true, reclaim: { state: 'now', amount: 7n, from: 20 } }],
    ['and its escrow was refunded', { stages: [FILLED, refund(SPEND)], balance: 0n }, 'refunded too', { status: 'delivered', ...DONE }],
    ['and its actions paid the recipient', { ...arrived, ...scripted, stages: paying('them') }, 'The recipient has 0.0001 DAI', { status: 'delivered', ...DONE }],
    ['and its actions paid somebody else', { ...arrived, ...scripted, stages: paying('payee') }, 'went to payee', { status: 'delivered', ...DONE }],
    ['and its actions paid nobody', { ...arrived, ...scripted }, 'USDC on arbitrum', { status: 'delivered', ...DONE }],
    ['and its actions fell back', { ...arrived, ...scripted, stages: fellBack }, 'did not run: it is paused', { status: 'attention', ...DONE }],
    ['and unknown calls ran', { ...arrived, ...opaque }, 'that it carried ran', { status: 'delivered', ...DONE }],
    ['and unknown calls failed', { ...arrived, ...opaque, stages: fellBack }, 'that it carried failed', { status: 'attention', ...DONE }],
  ])('%s', expectVerdict);
});

test("the desk's own stages come first, and the rail's operation is passed on", () => {
  const [signed, operation] = [stage('signed', 5), { id: '0x03' }];

  expect(judged({ earlier: [signed], operation })).toMatchObject({
    stages: [signed, FUNDED],
    operation,
  });
});
