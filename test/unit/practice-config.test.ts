import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { offerConfig, readConfigFile } from '../../src/main/practice/config-file.ts';
import { practiceFolder } from '../../src/main/practice/folder.ts';
import type { ConfigInput } from '../../src/shared/config.ts';

const OLD = { network: 'practice', rails: { eco: { api: 'a' } } };
const NEW = {
  network: 'practice',
  routing: { costPerHour: '15' },
  rails: { eco: { api: 'a' }, relay: { api: 'b' }, cctp: { api: 'c' }, usdt0: { api: 'd' } },
};

/** config.json after a start with each offer. */
function configAfter(...offers: object[]): unknown {
  const home = mkdtempSync(join(tmpdir(), 'waybill-'));
  onTestFinished(() => rmSync(home, { recursive: true }));
  mkdirSync(practiceFolder(home));

  for (const offer of offers) offerConfig(home, offer as ConfigInput);
  return readConfigFile(home);
}

test('a home that exists never gains the settings for new homes, but gains any other', () => {
  expect(configAfter(OLD, NEW, NEW)).toEqual({
    network: 'practice',
    rails: { eco: { api: 'a' }, relay: { api: 'b' } },
  });
});

test('a home that exists does not gain USDT on arbitrum, of which its solvers hold none', () => {
  const withTokens = (tokens: object) => ({ ...OLD, chains: { arbitrum: { tokens } } });
  const [before, now] = [withTokens({ USDC: {} }), withTokens({ USDC: {}, USDT: {} })];

  expect([configAfter(before, now, now), configAfter(now, now)]).toEqual([before, now]);
});

test('a new home gets them, and what is later added to them', () => {
  const later = { ...NEW, rails: { ...NEW.rails, cctp: { api: 'c', contracts: {} } } };

  expect(configAfter(NEW)).toEqual(NEW);
  expect(configAfter(NEW, later)).toEqual(later);
});
