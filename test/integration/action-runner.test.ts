import * as fc from 'fast-check';
import {
  type Address,
  decodeErrorResult,
  encodeFunctionData,
  type Hex,
  numberToHex,
  parseAbi,
  toEventSelector,
  zeroAddress,
  zeroHash,
} from 'viem';
import { beforeAll, expect, test } from 'vitest';
import { type Program, RUNNER_ABI } from '../../src/main/chains/evm/actions/runner.ts';
import { addressOfOwn } from '../../src/main/chains/evm/own-contracts.ts';
import { NATIVE } from '../../src/shared/actions/script.ts';
import { deploy, readArtifact, testArtifact } from '../support/contracts.ts';
import { type Practice, startPractice } from '../support/practice.ts';
import { newAddress } from '../support/practice-intents.ts';

const VICES = 11;
const [HONEST, REENTERS] = [0, 10];
const AMOUNT = 1_000_000n;

const [RUNNER, ENTRY] = [addressOfOwn('ActionRunner'), addressOfOwn('ActionEntry')];
const [CALLER, RECIPIENT, FALLBACK, OTHER] = [
  newAddress(),
  newAddress(),
  newAddress(),
  newAddress(),
];
const ERRORS = [
  ...readArtifact('out/artifacts/ActionRunner.json').abi,
  ...readArtifact('out/artifacts/ActionEntry.json').abi,
];

const TOKEN = parseAbi([
  'function mint(address to, uint256 amount)',
  'function tip()',
  'function setReentry(bytes data)',
  'function transfer(address to, uint256 amount)',
  'function approve(address spender, uint256 amount)',
  'function increaseAllowance(address spender, uint256 amount)',
  'function allowance(address owner, address spender)',
]);

type Call = { to: Address; data: Hex; value?: Hex; gas?: Hex; from?: Address };

const on = (to: Address, functionName: any, ...args: any): Call => ({
  to,
  data: encodeFunctionData({ abi: TOKEN, functionName, args }),
});
const runner = (functionName: any, ...args: any): Call => ({
  to: RUNNER,
  data: encodeFunctionData({ abi: RUNNER_ABI, functionName, args }),
});

function stepOf({ to, data }: Call, extras: Partial<Program['steps'][number]> = {}) {
  return { target: to, data, value: 0n, fills: [], gains: zeroAddress, least: 0n, ...extras };
}

let practice: Practice;
const tokens: Address[] = [];

beforeAll(async () => {
  practice = await startPractice({ disposable: true });
  const unruly = testArtifact('Unruly');
  for (let vice = 0; vice < VICES; vice++)
    tokens.push(await deploy(practice.client('base'), unruly, vice));
  return () => practice.stop();
});

function programOf(changes: Partial<Program>): Program {
  return {
    salt: zeroHash,
    token: tokens[HONEST]!,
    amount: AMOUNT,
    recipient: RECIPIENT,
    fallbackTo: zeroAddress,
    gas: 1_500_000n,
    steps: [],
    tokens: [],
    ...changes,
  };
}

/** Each call is a transaction of its own, on the state that those before it left. Nothing is mined. */
async function simulate(calls: Call[]): Promise<{ status: Hex; returnData: Hex; logs: any[] }[]> {
  const stateOverrides = { [CALLER]: { balance: numberToHex(10n ** 20n) } };
  const block = { stateOverrides, calls: calls.map((call) => ({ from: CALLER, ...call })) };
  const blocks: any = await practice
    .client('base')
    .request({ method: 'eth_simulateV1', params: [{ blockStateCalls: [block] }, 'latest'] } as any);
  return blocks[0].calls;
}

async function errorOf(...calls: Call[]): Promise<string | null> {
  const { status, returnData } = (await simulate(calls)).at(-1)!;
  return status === '0x1' ? null : decodeErrorResult({ abi: ERRORS, data: returnData }).errorName;
}

const funded = (program: Program): Call[] => [
  on(program.token, 'mint', RUNNER, AMOUNT),
  { ...runner('run', program), gas: numberToHex(3_000_000) },
];

test('whatever the steps and the tokens do, the runner keeps no token, coin or allowance', async () => {
  const token = fc.nat(VICES - 1).map((vice) => tokens[vice]!);
  const mostlySound = fc.oneof(
    { arbitrary: fc.constantFrom(0, 1, 2, 4, 7, 10).map((vice) => tokens[vice]!), weight: 4 },
    { arbitrary: token, weight: 1 },
  );
  const amount = fc.constantFrom(0n, 1n, 400n, AMOUNT);
  const shareOf = (address: Address, offset: number) =>
    fc.constantFrom(
      [],
      [{ token: address, offset, parts: 1, whole: 1 }],
      [{ token: address, offset, parts: 1, whole: 3 }],
    );

  const step = fc.oneof(
    fc
      .tuple(mostlySound, amount)
      .map(([to, units]) =>
        stepOf(on(to, 'mint', RUNNER, units), { gains: to, least: units / 2n }),
      ),
    fc
      .tuple(mostlySound, fc.constantFrom('transfer', 'approve', 'increaseAllowance'), amount)
      .chain(([to, name, units]) =>
        shareOf(to, 36).map((fills) => stepOf(on(to, name, OTHER, units), { fills })),
      ),
    fc.constant(null).map(() => stepOf(on(tokens[HONEST]!, 'tip'))),
    shareOf(NATIVE, 0).map((fills) => stepOf({ to: OTHER, data: '0x' }, { fills })),
  );
  const outcomes = { ran: 0, fellBack: 0, reverted: 0 };

  await fc.assert(
    fc.asyncProperty(
      mostlySound,
      fc.array(step, { maxLength: 6 }),
      fc.boolean(),
      fc.boolean(),
      async (input, steps, withFallback, withNative) => {
        const touched = [
          ...new Set([input, ...steps.map(({ target }) => target).filter((to) => to !== OTHER)]),
        ];
        const program = programOf({
          token: input,
          steps,
          tokens: [...touched.slice(1), ...(withNative ? [NATIVE] : [])],
          fallbackTo: withFallback ? FALLBACK : zeroAddress,
        });

        const setup = [
          { ...on(tokens[HONEST]!, 'mint', CALLER, 0n), value: '0x100' as Hex },
          on(
            tokens[REENTERS]!,
            'setReentry',
            runner('run', programOf({ token: input, amount: 0n, recipient: OTHER })).data,
          ),
          ...funded(program),
        ];
        const reads = [
          runner('balanceAt', input, FALLBACK),
          runner('balanceAt', input, RUNNER),
          runner('balanceAt', NATIVE, RUNNER),
          runner('balanceAt', tokens[REENTERS], numberToHex(1, { size: 20 })),
          ...touched.slice(1).map((each) => runner('balanceAt', each, RUNNER)),
          ...touched.map((each) => on(each, 'allowance', RUNNER, OTHER)),
        ];

        const results = await simulate([...setup, ...reads]);
        const { status, logs } = results[setup.length - 1]!;
        const [atFallback, ofInput, ...others] = results
          .slice(setup.length)
          .map(({ returnData }) => BigInt(returnData));
        const outcome =
          status !== '0x1'
            ? 'reverted'
            : logs.at(-1).topics[0] === toEventSelector('Ran(bytes32)')
              ? 'ran'
              : 'fellBack';
        outcomes[outcome]++;

        expect(others).toEqual(others.map(() => 0n));
        // On a chain, the revert would undo the funding too.
        expect(ofInput).toBe(outcome === 'reverted' ? AMOUNT : 0n);
        // One of the tokens keeps a tenth as its fee.
        expect(outcome === 'fellBack' ? [AMOUNT, AMOUNT - AMOUNT / 10n] : [0n]).toContain(
          atFallback,
        );
      },
    ),
    { seed: 4, numRuns: 300 },
  );
  expect(Math.min(...Object.values(outcomes))).toBeGreaterThan(30);
});

test('a caller cannot bring about the fallback by sending too little gas', async () => {
  const [fund, run] = funded(programOf({ fallbackTo: FALLBACK }));
  expect(await errorOf(fund!, { ...run!, gas: numberToHex(1_000_000) })).toBe('TooLittleGas');
});

test('it refuses a run without its money, a step short of its minimum, and any call to itself', async () => {
  const honest = tokens[HONEST]!;
  const failing = (step: Program['steps'][number]) =>
    errorOf(...funded(programOf({ steps: [step] })));
  const attempt = {
    to: RUNNER,
    data: encodeFunctionData({ abi: ERRORS, functionName: 'attempt', args: [programOf({})] }),
  };

  expect(await errorOf(runner('run', programOf({})))).toBe('NotFunded');
  expect(await failing(stepOf(on(honest, 'mint', RUNNER, 9n), { gains: honest, least: 10n }))).toBe(
    'TooLittleGained',
  );
  expect(await failing(stepOf(attempt))).toBe('BadStep');
  expect(await failing(stepOf(on(OTHER, 'tip')))).toBe('BadStep');
  expect(
    await failing(
      stepOf(on(honest, 'tip'), { fills: [{ token: honest, offset: 4, parts: 1, whole: 1 }] }),
    ),
  ).toBe('BadStep');
  expect(await errorOf(attempt)).toBe('OnlySelf');
});

test("the entry takes only its caller's tokens, once for a salt, and not after the expiry", async () => {
  const token = practice.token('base', 'USDC');
  await practice.mint('base', 'USDC', CALLER, 2n * AMOUNT);
  const approval = on(token, 'approve', ENTRY, 2n * AMOUNT);
  const enter = (expiry: bigint): Call => ({
    ...runner('enter', RUNNER, expiry, programOf({ token })),
    to: ENTRY,
  });
  const never = 2n ** 63n;

  expect(await errorOf(approval, enter(never))).toBeNull();
  expect(await errorOf(approval, enter(never), enter(never))).toBe('BatchAlreadyRun');
  expect(await errorOf(approval, enter(1n))).toBe('BatchExpired');
  expect(await errorOf(approval, { ...enter(never), from: OTHER })).toBe('Error');
});
