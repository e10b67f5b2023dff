import { expect, test } from 'vitest';
import { SECRET_NAMES } from '../../src/main/desk/setup/secrets.ts';
import { inOrder } from '../../src/main/desk/tracking/stage-order.ts';
import { displayOf } from '../../src/main/rails/definitions.ts';
import { RAIL_NAMES, RAILS, railOf } from '../../src/main/rails/registry.ts';
import { titleOf } from '../../src/renderer/investigate/titles.ts';
import { badgeOfStage } from '../../src/renderer/transfers/detail/stage-badges.ts';
import { withoutSecrets } from '../../src/shared/secrets.ts';

test('each route is registered under its own name', () => {
  expect([...new Set(RAILS.map(({ name }) => name))]).toEqual(RAIL_NAMES);
});

test.each(RAIL_NAMES)('%s has a title for each of its own diagnoses, and for no other', (rail) => {
  const codes = RAILS.filter(({ name }) => name === rail)
    .flatMap(({ diagnosis }) => [...(diagnosis?.escrow ?? []), ...(diagnosis?.underway ?? [])])
    .map(({ code }) => code);

  expect(new Set(Object.keys(displayOf(rail).findings ?? {}))).toEqual(new Set(codes));
});

test.each([
  ['tac', 'jettons_stranded', 'Stranded in the bridge'],
  ['tac', 'slow', 'Slower than usual'],
  ['relay', 'needs_attention', 'It needs a person’s attention'],
])('on %s, the diagnosis %s reads "%s"', (rail, code, label) => {
  expect(titleOf({ code } as any, displayOf(rail)).label).toBe(label);
});

test.each([
  ['eco', 'evm', 'evm', 'published funded fulfilled proven withdrawn'],
  ['direct', 'ton', 'ton', 'funded delivered refunded'],
  ['tac', 'ton', 'evm', 'funded published executedInTAC fulfilled executedInTON refunded'],
  ['tac', 'evm', 'ton', 'funded published executedInTAC executedInTON fulfilled'],
  ['tac', 'ton', 'ton', 'funded published executedInTAC executedInTON fulfilled'],
])('%s from %s to %s passes %s', (rail, from, to, names) => {
  const { stageOrder } = railOf({ rail, from: { family: from }, to: { family: to } } as any);
  const stages: any[] = names.split(' ').map((name) => ({ name }));

  expect(inOrder(stages.toReversed(), stageOrder)).toEqual(stages);
});

test.each([
  ['eco', { name: 'fulfilled' }, 'Fulfilled by a solver', 'good'],
  ['tac', { name: 'fulfilled' }, 'Arrived', 'good'],
  ['direct', { name: 'refunded' }, 'Bounced back to the account', 'good'],
  ['tac', { name: 'executedInTAC' }, 'Executed in TAC', 'active'],
  ['tac', { name: 'executedInTAC', reason: 'reverted' }, 'Failed: not executed in TAC', 'bad'],
  ['tac', { name: 'fell_back', reason: 'reverted' }, 'Sent to the fallback', 'bad'],
])('on %s, the stage %j reads "%s"', (rail, stage: any, label, tone) => {
  expect(badgeOfStage(stage, { recipient: '0x01' }, displayOf(rail))).toEqual({ label, tone });
});

test('a child process gets none of the secrets, and every other variable', () => {
  const others = { WAYBILL_HOME: '/home', OTHER_API_KEY: 'theirs' };
  const secrets = [...SECRET_NAMES, 'WAYBILL_PASSPHRASE'].map((name) => [name, 'secret']);

  expect(SECRET_NAMES).toContain('WAYBILL_POLYMER_API_KEY');
  expect(withoutSecrets({ ...Object.fromEntries(secrets), ...others })).toEqual(others);
});
