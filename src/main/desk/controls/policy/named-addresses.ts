import { type AbiParameter, decodeAbiParameters, type Hex, maxUint256, slice, toHex } from 'viem';
import type { Permission, PlannedCall } from '../../../../shared/permission.ts';
import { withWord } from '../../../chains/evm/actions/calldata.ts';

type Named = { param: string; address: string };

const SELECTOR = 4;

/**
 * Checks every address in a call's arguments, at any depth, since the contract may pay any of them.
 * Null if all are allowed.
 */
export function whyNotNameable(
  permission: Permission,
  { data, open }: PlannedCall,
  nameable: ReadonlySet<string>,
): string | null {
  // A word that is filled in at run time must not be an address, or an offset that points to one.
  const filled = open.reduce((each, at) => withWord(each, at, toHex(maxUint256)), data);

  for (const version of [data, filled]) {
    const named = addressesIn(permission, version);
    if (!named) return 'its arguments cannot be read, to check them against the address book';

    const stranger = named.find(({ address }) => !nameable.has(address.toLowerCase()));
    if (stranger) return `${stranger.param} is not in the address book`;
  }
  return null;
}

/** The addresses in a call's arguments, except those that a rule pins. */
function addressesIn({ inputs, rules }: Permission, data: Hex): Named[] | null {
  if (!inputs.some(holdsAddress)) return [];

  let values: readonly unknown[];
  try {
    values = decodeAbiParameters(inputs.map(positional), slice(data, SELECTOR));
  } catch {
    return null;
  }

  return inputs.flatMap((input, index) =>
    rules.some(({ param, is }) => param === input.name && is === 'eq')
      ? []
      : within(input, values[index], input.name || `argument ${index + 1}`),
  );
}

function within(parameter: AbiParameter, value: unknown, param: string): Named[] {
  const items = value as unknown[];
  const [, type] = /^(.*)\[\d*\]$/.exec(parameter.type) ?? [];

  if (type !== undefined) {
    return items.flatMap((item, index) =>
      within({ ...parameter, type }, item, `${param}[${index}]`),
    );
  }
  if ('components' in parameter) {
    return parameter.components.flatMap((part, index) =>
      within(part, items[index], `${param}.${part.name || index}`),
    );
  }
  return parameter.type === 'address' ? [{ param, address: `${value}` }] : [];
}

function holdsAddress(parameter: AbiParameter): boolean {
  return 'components' in parameter
    ? parameter.components.some(holdsAddress)
    : parameter.type.startsWith('address');
}

/** Strips names: viem decodes a named tuple as an object, where two fields of one name collide. */
function positional(parameter: AbiParameter): AbiParameter {
  const { type } = parameter;
  return 'components' in parameter
    ? { type, components: parameter.components.map(positional) }
    : { type };
}
