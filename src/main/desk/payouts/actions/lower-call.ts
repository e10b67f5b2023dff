import { type AbiParameter, type Address, checksumAddress, size, slice, zeroHash } from 'viem';
import type { Argument, Calling } from '../../../../shared/actions/action.ts';
import { shapeOf } from '../../../../shared/actions/arguments.ts';
import { parseSignature } from '../../../../shared/actions/functions.ts';
import { NATIVE, type Step } from '../../../../shared/actions/script.ts';
import { sum } from '../../../../shared/amount.ts';
import { grouped, zip } from '../../../../shared/collections.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { orRefuse, visible } from '../../../../shared/parsed.ts';
import { argumentAt, payeeOf, spenderIn, withWord } from '../../../chains/evm/actions/calldata.ts';
import {
  addApproval,
  addStep,
  type Builder,
  partyOf,
  quantityOf,
  spoken,
  tokenOf,
} from './builder.ts';
import { encodeWithHoles, fillOf, type Quantity, quantitiesIn, type Value } from './encode.ts';

type Encoded = { call: Pick<Step, 'data' | 'fills' | 'executorAt'>; shown: string };

/** Every executor addresses calldata with two-byte offsets. */
const LONGEST_DATA = 65_535;

export async function lowerCall(builder: Builder, action: Calling, least: bigint): Promise<string> {
  const target = builder.directory.address(action.target);
  const { call, shown } =
    'data' in action
      ? await encodeRaw(builder, target, action)
      : await encodeTyped(builder, target, action);
  if (size(call.data) > LONGEST_DATA) throw new RefusedError('The call is too long.');

  const value =
    action.value === undefined
      ? undefined
      : await quantityOf(builder, { token: 'native', amount: action.value });
  const forward = action.forward === undefined ? null : await tokenOf(builder, action.forward);
  addStep(builder, target, call, {
    value,
    gain: forward && { token: forward.address, least, checked: false },
  });

  builder.current = forward ?? builder.current;
  return `Call ${shown} on ${action.target}${value ? `, with ${spoken(value)}` : ''}${forward ? `, for ${forward.token}` : ''}`;
}

/** The target is allowed to take each amount of a token that the arguments name. */
async function encodeTyped(
  builder: Builder,
  target: Address,
  { signature, args }: Extract<Calling, { args: unknown }>,
): Promise<Encoded> {
  const { name, inputs } = orRefuse(parseSignature(signature));
  const values = await valuesOf(builder, inputs, args);

  const owed = quantitiesIn(values).filter(
    ({ token }) => token.address !== NATIVE && token.address !== target,
  );
  for (const alike of grouped(owed, ({ token }) => token.address)) {
    const exact = sum(alike.map((each) => ('exact' in each ? each.exact : 0n)));
    addApproval(
      builder,
      alike.find((each) => !('exact' in each)) ?? { token: alike[0].token, exact },
      target,
    );
  }
  return {
    call: encodeWithHoles(signature, values),
    shown: `${name}(${values.map(show).join(', ')})`,
  };
}

/** Raw calldata is expected to come with its own approvals, so none is added. */
async function encodeRaw(
  builder: Builder,
  target: Address,
  { data, fill = [] }: Extract<Calling, { data: unknown }>,
): Promise<Encoded> {
  const call: Encoded['call'] = { data, fills: [], executorAt: [] };

  for (const { token, argument } of fill) {
    // Across's handler ORs a balance into its word, so that must start at zero.
    call.data = withWord(call.data, argumentAt(argument), zeroHash);
    call.fills.push(
      ...fillOf(await quantityOf(builder, { token, amount: 'all' }), argumentAt(argument)),
    );
  }

  const payee = data === '0x' ? null : payeeOf({ ...call, target });
  const spender = spenderIn(call);
  if (payee) {
    await tokenOf(builder, target);
    return { call, shown: `transfer(${payee})` };
  }
  if (!spender)
    return { call, shown: size(data) < 4 ? 'nothing' : `function ${slice(data, 0, 4)}` };

  await tokenOf(builder, target);
  return { call, shown: `approve(${checksumAddress(spender)})` };
}

async function valuesOf(
  builder: Builder,
  parameters: readonly AbiParameter[],
  args: readonly Argument[],
): Promise<Value[]> {
  const values: Value[] = [];
  for (const [parameter, argument] of zip(parameters, args))
    values.push(await valueFor(builder, parameter, argument));
  return values;
}

async function valueFor(
  builder: Builder,
  parameter: AbiParameter,
  argument: Argument,
): Promise<Value> {
  const shape = shapeOf(parameter);

  if (Array.isArray(argument)) {
    const parameters =
      shape.kind === 'tuple'
        ? shape.parts
        : argument.map(() => (shape.kind === 'array' ? shape.item : parameter));
    return valuesOf(builder, parameters, argument);
  }
  if (typeof argument === 'object') return fitting(await quantityOf(builder, argument), parameter);
  if (typeof argument === 'boolean') return argument;

  if (parameter.type === 'address') return partyOf(builder, argument);
  return /^u?int/.test(parameter.type) ? BigInt(argument) : argument;
}

function fitting(quantity: Quantity, { type }: AbiParameter): Quantity {
  const bits = BigInt(type.slice('uint'.length) || 256);
  if ('exact' in quantity && quantity.exact >> bits > 0n)
    throw new RefusedError(`${spoken(quantity)} does not fit a ${type}.`);
  return quantity;
}

function show(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(show).join(', ')}]`;
  if (typeof value === 'symbol') return 'the executor';
  return typeof value === 'object' ? spoken(value as Quantity) : visible(`${value}`);
}
