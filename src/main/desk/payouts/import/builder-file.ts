// Safe Transaction Builder's JSON. A token's transfer is a transfer, and any other call is an action.
import {
  type AbiParameter,
  type Address,
  decodeFunctionData,
  encodeFunctionData,
  erc20Abi,
  type Hex,
  isAddress,
  isHex,
  maxUint256,
} from 'viem';
import { z } from 'zod';
import { plainAmount } from '../../../../shared/amount.ts';
import { must, zip } from '../../../../shared/collections.ts';
import { type Parsed, quoted } from '../../../../shared/parsed.ts';
import { rowProblem } from '../../../../shared/problem.ts';
import { checksumOf } from '../../../../shared/transaction-builder.ts';
import { type Catalog, pickChain, pickToken } from '../../model/catalog.ts';
import { badFile, refused, type Sheet } from './sheet.ts';

const parameterSchema: z.ZodType<AbiParameter> = z.lazy(() =>
  z.object({
    name: z.string().optional(),
    type: z.string(),
    components: z.array(parameterSchema).optional(),
  }),
);

const transactionSchema = z.object({
  to: z.string().refine((text) => isAddress(text), 'expected an address with the right checksum'),
  value: z.string().regex(/^\d+$/, 'expected digits, as text'),
  data: z
    .string()
    .refine((text) => text === '' || (isHex(text) && text.length % 2 === 0), 'expected hex')
    .nullish(),
  contractMethod: z.object({ name: z.string(), inputs: z.array(parameterSchema) }).nullish(),
  contractInputsValues: z.record(z.string(), z.string()).nullish(),
});
type Transaction = z.output<typeof transactionSchema>;

const fileSchema = z.looseObject({
  chainId: z.string(),
  meta: z.looseObject({
    checksum: z.string().nullish(),
    createdFromSafeAddress: z.string().optional(),
  }),
  transactions: z.array(z.unknown()),
});

type Money = { token: string; amount: string };
type Step = {
  line: number;
  to: string;
  data: Hex;
  pays?: Money & { recipient: Address };
  allows?: Money & { spender: Address };
};

/** A payment or an approval, and the calls that follow it. */
type Run = { first: Step; calls: Step[] };

const RUN_BY =
  "Its calls run as actions, from Waybill's runner and with this row's tokens alone. They do not come from the Safe, and have none of its rights.";

const CHANGED =
  "The file's checksum does not match, so it was changed after Safe saved it. Confirm this recipient and amount with its author.";

export function readBuilderFile(json: unknown, lines: readonly number[], catalog: Catalog): Sheet {
  const { data: file, error } = fileSchema.safeParse(json);
  if (!file)
    return refused(badFile(1, `This is not a Transaction Builder file: ${describeIssue(error)}.`));

  const { checksum, createdFromSafeAddress: safe } = file.meta;
  const chain = pickChain(file.chainId, catalog);
  if ('error' in chain)
    return refused(badFile(1, `The file is for another chain: ${chain.error}`, 'chain'));

  const sheet: Sheet = { entries: [], errors: [], warnings: [], point: 'exact' };
  if (!checksum)
    sheet.warnings.push(
      rowProblem(
        { line: 1 },
        'assumed',
        'The file has no checksum, so an edit to it would not show.',
      ),
    );

  const runs: Run[] = [];
  for (const [transaction, line] of zip(file.transactions, lines)) {
    const step = readStep(transaction, line, chain.value, catalog);

    if ('error' in step) sheet.errors.push(badFile(line, step.error));
    else if (step.value.pays || step.value.allows) runs.push({ first: step.value, calls: [] });
    else if (runs.length > 0) must(runs.at(-1)).calls.push(step.value);
    else
      sheet.errors.push(
        badFile(
          line,
          'This call follows no transfer or approval of a known token. A call runs only as an action, with money that a transfer brings.',
        ),
      );
  }

  for (const {
    first: { line, pays, allows },
    calls,
  } of runs) {
    const { token, amount } = must(pays ?? allows);
    const recipient = pays?.recipient ?? safe;
    const cells = { recipient, amount, token, chain: chain.value };

    if (pays && calls.length === 0) sheet.entries.push({ line, cells });
    else if (calls.length === 0)
      sheet.errors.push(
        badFile(
          line,
          'This approval has no call after it, and an action cannot leave an allowance behind.',
        ),
      );
    else if (!recipient)
      sheet.errors.push(
        badFile(line, 'The file does not name its Safe, which should get what these calls leave.'),
      );
    else {
      const opening = allows
        ? { do: 'approve', token, amount, spender: allows.spender }
        : { do: 'transfer', token, amount, to: recipient };
      const actions = [opening, ...calls.map(({ to, data }) => ({ do: 'call', target: to, data }))];
      sheet.entries.push({ line, cells: { ...cells, actions: JSON.stringify(actions) } });
      sheet.warnings.push(rowProblem({ line }, 'assumed', RUN_BY));
    }
  }

  // Safe too only warns of this, and files that scripts have edited are common.
  if (checksum && checksum !== checksumOf(file))
    sheet.warnings.push(
      ...sheet.entries.map((entry) => rowProblem(entry, 'file_changed', CHANGED)),
    );
  return sheet;
}

function readStep(json: unknown, line: number, chain: string, catalog: Catalog): Parsed<Step> {
  const { data: transaction, error } = transactionSchema.safeParse(json);
  if (!transaction) return { error: `This is not a transaction: ${describeIssue(error)}.` };
  if (BigInt(transaction.value) > 0n)
    return {
      error:
        'This transaction sends the native coin, which Waybill does not read from a Safe file.',
    };

  const data = calldataOf(transaction);
  if ('error' in data) return data;

  const step = { line, to: transaction.to, data: data.value };
  const call = tokenCallIn(data.value);
  if (!call) return { value: step };

  const token = pickToken(transaction.to, chain, catalog);
  if ('error' in token) return token;

  const [party, units] = call.args;
  if (units >= maxUint256 / 2n)
    return { error: 'This has no limit, so it does not say how much to send. Give the amount.' };

  const { decimals } = must(catalog[chain]?.tokens[token.value]);
  const money = { token: token.value, amount: plainAmount({ amount: units, decimals }) };
  return {
    value:
      call.functionName === 'transfer'
        ? { ...step, pays: { ...money, recipient: party } }
        : { ...step, allows: { ...money, spender: party } },
  };
}

/** As in Safe, raw data takes precedence over the contract method. */
function calldataOf({
  data,
  contractMethod: method,
  contractInputsValues: values,
}: Transaction): Parsed<Hex> {
  if (data && data !== '0x') return { value: data as Hex };
  if (!method)
    return { error: 'This transaction has neither data nor a method, so it does nothing.' };

  try {
    const args = method.inputs.map(({ name, type }, index) =>
      argumentOf(type, must(values?.[name || index])),
    );
    return {
      value: encodeFunctionData({
        abi: [{ type: 'function', outputs: [], stateMutability: 'nonpayable', ...method }],
        args,
      }),
    };
  } catch {
    return { error: `The values given do not fit the method ${quoted(method.name)}.` };
  }
}

/** Safe keeps every value as text, and lists and tuples as JSON in which a long number must not be rounded. */
function argumentOf(type: string, text: string): unknown {
  if (/^u?int\d*$/.test(type)) return BigInt(/^-?\d+$|^0x[\da-f]+$/i.exec(text)?.[0] ?? 'none');
  if (type === 'bool') return { true: true, false: false, 1: true, 0: false }[text.toLowerCase()];
  if (!type.endsWith(']') && !type.startsWith('tuple')) return text;

  return JSON.parse(
    text.replace(/"(?:[^"\\]|\\.)*"|0x[\da-f]*|-?\d+/gi, (part) =>
      part.startsWith('"') ? part : `"${part}"`,
    ),
  );
}

function tokenCallIn(
  data: Hex,
): { functionName: 'transfer' | 'approve'; args: readonly [Address, bigint] } | null {
  if (!/^0x(a9059cbb|095ea7b3)0{24}[\da-f]{104}$/i.test(data)) return null;

  const call = decodeFunctionData({ abi: erc20Abi, data: data.toLowerCase() as Hex });
  return call.functionName === 'transfer' || call.functionName === 'approve' ? call : null;
}

function describeIssue({ issues: [issue] }: z.ZodError): string {
  return `${issue?.path.join('.') || 'its top'}: ${issue?.message}`;
}
