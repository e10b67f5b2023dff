// Journals store these values, and approvers have signed them. A change would pay a row twice, or
// void an approval. The expected values come from release 0.1.0: never update them.
import type { Address } from 'viem';
import { expect, test } from 'vitest';
import { digestOfPlan } from '../../src/main/desk/model/draft.ts';
import type { PlannedScript } from '../../src/shared/actions/script.ts';
import type { TonAddress } from '../../src/shared/families/ton-address.ts';
import { type Asset, type Plan, type Row, termsOf } from '../../src/shared/transfer.ts';

const ACCOUNT = '0x11307CD412bb8FD942Db2e385F367Da82571d0C9';
const PAYEE = '0xF186Dea8b7C383e0cdeaeaa7D862cB3c0D4f1e5c';
const VAULT = '0x29B3c33E1081cEb4f6533DA547bD2Ff79AC89B01';
const TON_ACCOUNT = 'EQA081cvff5JRrFXEPjkVqA7UKQ9XRNVIocTxCMorLPb2iLI' as TonAddress;
const TON_PAYEE = 'EQACyb7uUC9Y6QsqXvHs1lko566hPWye928r7QeSjt1SW4AS' as TonAddress;

const asset = (chain: string, chainId: number, address: string) =>
  ({ chain, chainId, token: 'USDC', address, decimals: 6 }) as Asset;
const BASE = asset('base', 8453, '0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913');
const ARBITRUM = asset('arbitrum', 42161, '0xaf88d065e77c8cC2239327C5EDb3A432268e5831');
const TON = asset('ton', -239, 'EQDCXYawR1qcKjohHvV-KQltP75LTsUjxcVnIijSdpwErb0t');

const EVM: Plan = {
  account: ACCOUNT,
  from: BASE,
  to: ARBITRUM,
  recipient: PAYEE,
  amount: 12_500_000n,
  spend: 12_558_731n,
  rail: 'eco',
  orderId: null,
  order: null,
  validUntil: 1,
  sendBy: 2,
  since: { origin: 3, destination: 4 },
};

const ON_TON: Plan = {
  ...EVM,
  account: TON_ACCOUNT,
  from: TON,
  to: TON,
  recipient: TON_PAYEE,
  spend: EVM.amount,
  rail: 'direct',
};

const token = ARBITRUM.address as Address;
const SCRIPT: PlannedScript = {
  chain: 'arbitrum',
  token,
  amount: EVM.amount,
  recipient: PAYEE,
  fallback: ACCOUNT,
  runner: '0x1864BF4741C01dFca62b90ea49b5CcE57a983Dc4',
  salt: `0x${'07'.repeat(32)}`,
  gas: 250_000n,
  steps: [
    {
      action: 0,
      target: VAULT,
      data: `0x6e553f65${'00'.repeat(64)}`,
      value: 0n,
      fills: [{ token, at: 4, parts: 1, whole: 1 }],
      executorAt: [36],
      gain: { token: VAULT, least: 12_000_000n, checked: false },
    },
  ],
  tokens: [
    { address: token, token: 'USDC', decimals: 6 },
    { address: VAULT, token: 'vUSDC', decimals: 6 },
  ],
  titles: ['Deposit'],
  payees: [PAYEE],
  suspects: [VAULT],
};

const PLANS = {
  evm: EVM,
  actions: { ...EVM, script: SCRIPT },
  ton: ON_TON,
  comment: { ...ON_TON, riders: { comment: '104477' } },
  item: { ...ON_TON, amount: 1n, spend: 1n, riders: { item: 0n } },
  bridged: {
    ...ON_TON,
    to: ARBITRUM,
    recipient: PAYEE,
    rail: 'tac',
    toll: [
      { name: 'protocol', amount: 10_000_000n },
      { name: 'executor', amount: 250_000_000n },
    ],
    riders: {
      also: [
        { token: 'TON', decimals: 9, amount: 5_000_000_000n },
        { token: 'PASS', decimals: 0, amount: 1n, item: 7n },
      ],
      call: { method: 'stake(bytes,bytes)', arguments: '0x1234', shown: 'stake' },
    },
  },
} satisfies Record<string, Plan>;

const draft = (id: string, plan: Plan) => ({ id, plan, row: {} as Row });

test.each<[keyof typeof PLANS, string, string]>([
  [
    'evm',
    '42161:0xaf88d065e77c8cC2239327C5EDb3A432268e5831:0xF186Dea8b7C383e0cdeaeaa7D862cB3c0D4f1e5c:12500000',
    '48975a4c1d6466e1e0b5b2202bc9edf91cd2348937d4612915512ec7c893fa0b',
  ],
  [
    'actions',
    '42161:0xaf88d065e77c8cC2239327C5EDb3A432268e5831:0xF186Dea8b7C383e0cdeaeaa7D862cB3c0D4f1e5c:12500000',
    'd6ad3b5922652592626aa16fb32be62a8f8f2a568f8c538086932b8cc9467c51',
  ],
  [
    'ton',
    '-239:EQDCXYawR1qcKjohHvV-KQltP75LTsUjxcVnIijSdpwErb0t:EQACyb7uUC9Y6QsqXvHs1lko566hPWye928r7QeSjt1SW4AS:12500000',
    'dcc9f7b4e593488366e2897a40d750d2b131224d24840755d9cca5c3d8ccc571',
  ],
  [
    'comment',
    '-239:EQDCXYawR1qcKjohHvV-KQltP75LTsUjxcVnIijSdpwErb0t:EQACyb7uUC9Y6QsqXvHs1lko566hPWye928r7QeSjt1SW4AS:12500000::104477',
    '2dc336ef3af0cbd6a0aaef771540675c58e8e92fa54179ad93ea85a013217b58',
  ],
  [
    'item',
    '-239:EQDCXYawR1qcKjohHvV-KQltP75LTsUjxcVnIijSdpwErb0t:EQACyb7uUC9Y6QsqXvHs1lko566hPWye928r7QeSjt1SW4AS:1:0:',
    '4a0efdc07dc2a9eb7fb206d2af612af4a9828db690b0b261f00880ad539b58ca',
  ],
  [
    'bridged',
    '42161:0xaf88d065e77c8cC2239327C5EDb3A432268e5831:0xF186Dea8b7C383e0cdeaeaa7D862cB3c0D4f1e5c:12500000',
    'fdb20794377b8cf47164b3aa6f7be72851aea6804cc37fada738128c569e3cc3',
  ],
])('the %s plan keeps its terms and its digest', (name, terms, digest) => {
  expect(termsOf(PLANS[name])).toBe(terms);
  expect(digestOfPlan([draft('t_1', PLANS[name])])).toBe(digest);
});

test("a batch's digest is the same in any order, and after a new quote at the same price", () => {
  const drafts = Object.values(PLANS).map((plan, index) => draft(`t_${index}`, plan));
  const requoted = drafts.map(({ id, plan }) =>
    draft(id, { ...plan, orderId: '0x01', order: {}, validUntil: 9, sendBy: 9 }),
  );

  const digest = 'ee85e1c0cfe7bb3d75c4e83469b4bbb159d6b112098dc85f2dc235a52b24b88a';
  expect([digestOfPlan(drafts), digestOfPlan(requoted.toReversed())]).toEqual([digest, digest]);
});
