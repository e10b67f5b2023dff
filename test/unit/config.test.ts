import { expect, test } from 'vitest';
import { parseConfig, parseConfigText } from '../../src/main/hosts/storage/config-text.ts';
import { createPracticeSigner } from '../../src/main/signers/practice.ts';

const signer = createPracticeSigner('treasury');
const accounts = { treasury: { address: signer.address, signer: { kind: 'practice' } } };

test('a practice key is refused on any other network, and signs for no other chain', async () => {
  expect(() => parseConfig({ network: 'mainnet', accounts })).toThrow(/practice keys are public/);
  await expect(signer.signTransaction({ type: 'eip1559', chainId: 1 })).rejects.toThrow(
    /only for practice chains/,
  );
});

test('a token has no default decimals', () => {
  const base = {
    id: 1,
    rpc: ['http://127.0.0.1:1'],
    tokens: { USDC: { address: signer.address } },
  };
  expect(() => parseConfig({ network: 'practice', chains: { base } })).toThrow(
    /chains.base.tokens.USDC.decimals/,
  );
});

test('EVM chains are listed before TON, even one that was added after it', () => {
  const chain = { rpc: ['http://127.0.0.1:1'], tokens: {} };
  const chains = {
    base: { ...chain, id: 1 },
    ton: { ...chain, id: 2, kind: 'ton' },
    added: { ...chain, id: 3 },
  };
  const config = parseConfig({ network: 'practice', chains });
  expect(Object.keys(config.chains)).toEqual(['base', 'added', 'ton']);
});

test('a misspelt key is named, and not ignored', () => {
  expect(() => parseConfig({ network: 'practice', fees: { maxBsp: 5 } })).toThrow(/maxBsp/);
});

test.each([
  ['{"network": "practice", "fees": {"maxBps": "5"}}', /fees.maxBps: .*expected number/],
  ['{"network": "main"}', /network: .*"practice"\|"testnet"\|"mainnet"/],
  ['{"fees": {"maxBps": 5,\n"maxBps": 900}}', /gives fees.maxBps twice, the second time on line 2/],
  ['{"network": "practice",\n}', /not valid JSON \(line 2 column 1\): property name expected/],
])('%s is refused with its key or its place', (text, cause) => {
  expect(() => parseConfigText(text)).toThrow(cause);
});

test.each(['[', '{"a":'])('a file that opens %s without end is refused in words', (opening) => {
  expect(() => parseConfigText(`{"fees": ${opening.repeat(50_000)}`)).toThrow(
    /config.json is nested more than 100 levels deep, on line 1/,
  );
});
