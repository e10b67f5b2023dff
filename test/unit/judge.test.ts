import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { clock, DELIVER_BY, judged, RECLAIM_FROM, SPEND, stage } from '../support/evidence.ts';

test('a solver may deliver in the very second of the deadline, and a refund is due in that of its own', () => {
  const statusAt = (now: number) => judged({ now }).status;

  expect([DELIVER_BY, DELIVER_BY + 1, RECLAIM_FROM - 1, RECLAIM_FROM].map(statusAt)).toEqual([
    'in_flight',
    'refund_pending',
    'refund_pending',
    'refundable',
  ]);
});

test('a destination that has halted before the deadline allows no refund, however late the origin is', () => {
  expect(judged({ now: 9_000, destination: clock(900) })).toMatchObject({
    status: 'in_flight',
    reclaim: null,
  });
});

test('a proof with no delivery needs attention, once the destination has had time to show one', () => {
  const claimed = { stages: [stage('proven', 400)], proven: true };

  expect(judged({ ...claimed, now: 401 }).status).toBe('in_flight');
  expect(judged({ ...claimed, now: 5_000 })).toMatchObject({
    status: 'attention',
    reclaim: null,
    undeliverable: false,
  });
});

test('whatever is seen, the books balance, and nothing is offered for resending that could be paid', async () => {
  const story = fc.record({
    now: fc.integer({ min: 100, max: 3_000 }),
    lag: fc.nat(64),
    added: fc.bigInt(0n, 50n),
    fulfilled: fc.boolean(),
    withdrawn: fc.boolean(),
    refunded: fc.boolean(),
    reclaiming: fc.boolean(),
  });

  await fc.assert(
    fc.property(story, ({ added, fulfilled, withdrawn, refunded, ...rest }) => {
      const remainder = added + (withdrawn ? 0n : SPEND);
      const stages = [
        ...(fulfilled ? [stage('fulfilled', 20, 100n)] : []),
        ...(withdrawn ? [stage('withdrawn', 30, SPEND)] : []),
        ...(refunded && remainder > 0n ? [stage('refunded', 90, remainder)] : []),
      ];
      const standing = judged({
        ...rest,
        stages,
        proven: withdrawn,
        balance: refunded ? 0n : remainder,
      });
      const { left, delivered, fees, returned, held, unaccounted } = standing.books;

      // A solver that was paid for no delivery has earned no fee.
      expect(unaccounted).toBe(withdrawn && !fulfilled ? SPEND : 0n);
      expect(fees).toBe(fulfilled && (withdrawn || !refunded) ? 1n : 0n);
      expect(left + added).toBe(delivered + fees + returned + held + unaccounted);
      expect(standing.status === 'delivered').toBe(fulfilled);
      expect(standing.undeliverable).toBe(
        !fulfilled && !withdrawn && rest.now - rest.lag > DELIVER_BY,
      );
      if (fulfilled && !withdrawn) expect(standing.reclaim).toBeNull();
      if (!standing.final || held > 0n) expect(standing.watched).toBe(true);
    }),
    { seed: 3, numRuns: 1_000 },
  );
});

test('an early refund is offered only once a final block is past the deadline', () => {
  const escrow = {
    balance: SPEND,
    deliverBy: DELIVER_BY,
    reclaimFrom: RECLAIM_FROM,
    early: 'possible',
  };
  const earlyAt = (now: number) => judged({ now, lag: 50, escrow }).reclaim?.early;

  expect([1_000, 1_050, 1_051, 2_000].map(earlyAt)).toEqual([
    undefined,
    undefined,
    'possible',
    undefined,
  ]);
});

const [MOVING, RETURNING, STOPPED] = ['moving', 'returning', 'stopped'].map((state) => ({
  state,
  words: 'So it stands.',
  closed: state === 'returning',
}));
const NO_BOOKS = {
  added: 0n,
  delivered: 0n,
  fees: 0n,
  returned: 0n,
  held: 0n,
  redirected: 0n,
  unaccounted: 0n,
};
const refund = (amount: bigint, more = {}) => ({ ...stage('refunded', 90, amount), ...more });

// biome-ignore format: a table
test.each([
  ['on its way', { bridge: MOVING }, 'in_flight', { held: SPEND }],
  ['overdue', { bridge: MOVING, now: 9_000 }, 'attention', { held: SPEND }],
  ['being returned', { bridge: { ...RETURNING, closed: false } }, 'refund_pending', { held: SPEND }],
  ['stopped for good', { bridge: STOPPED }, 'attention', { held: SPEND }],
  ['stopped within reach', { bridge: { ...STOPPED, heldAt: 'origin' } }, 'refundable', { held: SPEND }],
  ['delivered', { bridge: MOVING, stages: [stage('fulfilled', 20, 100n)] }, 'delivered', { delivered: 100n, fees: 1n }],
  ['delivered with more', { bridge: MOVING, stages: [stage('fulfilled', 20, 105n)] }, 'delivered', { delivered: 100n, fees: 1n }],
  ['delivered short', { bridge: MOVING, stages: [stage('fulfilled', 20, 98n)] }, 'attention', { delivered: 98n, fees: 1n, unaccounted: 2n }],
  ['refunded', { bridge: RETURNING, stages: [refund(SPEND)] }, 'refunded', { returned: SPEND }],
  ['refunded less its gas', { bridge: RETURNING, stages: [refund(99n)] }, 'refunded', { returned: 99n, fees: 2n }],
  ['refunded to the recipient', { bridge: RETURNING, stages: [refund(100n, { to: 'them', chain: 'arbitrum' })] }, 'refunded', { delivered: 100n, fees: 1n }],
  ['delivered and refunded', { bridge: RETURNING, stages: [stage('fulfilled', 20, 100n), refund(SPEND)] }, 'attention', { returned: SPEND }],
])('money that a rail carries by itself, %s', (_, evidence, status, books) => {
  const standing = judged({ escrow: null, ...evidence });

  expect(standing.status).toBe(status);
  expect(standing.books).toEqual({ ...NO_BOOKS, left: SPEND, ...books });
});
