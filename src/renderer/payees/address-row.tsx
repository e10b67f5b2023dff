import { ActionIcon, Group, NativeSelect, TextInput } from '@mantine/core';
import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { unique } from '../../shared/collections.ts';
import { familyByForm, parseAnyAddress } from '../../shared/families/addresses.ts';
import { FAMILIES } from '../../shared/families/registry.ts';
import type { Destination } from '../../shared/payee.ts';
import { familyOn, useNetwork } from '../api/network.ts';
import { HEX_INPUT } from '../components/form/hex-input.ts';
import { choiceOf } from '../format/names.ts';

export type Typed = Destination & { key: string };

type Props = {
  row: Typed;
  place: number;
  /** A save has been tried, so the address is no longer half typed. */
  judged: boolean;
  onChange(row: Typed): void;
  onRemove: (() => void) | null;
};

/** Where a payee takes money on one chain. The first is used where a row names no chain. */
export function AddressRow({ row, place, judged, onChange, onRemove }: Props): ReactNode {
  const network = useNetwork();
  const family =
    row.chain === null ? familyByForm(row.address.trim()) : familyOn(network, row.chain);
  const chains = unique([...network.chains.map(({ name }) => name), row.chain ?? []].flat());
  const tokens = network.chains
    .filter(({ name }) => name === (row.chain ?? name))
    .flatMap((chain) => chain.tokens.flatMap(({ token, kind }) => (kind === 'nft' ? [] : token)));

  const parsed = parseAnyAddress(row.address.trim());
  const error = judged && 'error' in parsed ? parsed.error : undefined;

  return (
    <Group role="group" aria-label={`Address ${place}`} gap="xs" align="start" wrap="nowrap">
      <NativeSelect
        label={place === 1 ? 'Usual chain' : 'Chain'}
        w={130}
        data={[...chains.map(choiceOf), { value: '', label: 'Any that fits' }]}
        value={row.chain ?? ''}
        onChange={({ target }) => onChange({ ...row, chain: target.value || null, token: null })}
      />
      <TextInput
        label="Address"
        flex={1}
        styles={HEX_INPUT}
        value={row.address}
        error={error}
        onChange={({ target }) => onChange({ ...row, address: target.value })}
      />
      {(row.comment || (family && FAMILIES[family].carriesComment)) && (
        <TextInput
          label="Exchange’s memo"
          w={120}
          value={row.comment ?? ''}
          onChange={({ target }) => onChange({ ...row, comment: target.value })}
        />
      )}
      <NativeSelect
        label="Token"
        w={110}
        data={[{ value: '', label: 'Any' }, ...unique([...tokens, row.token ?? []].flat())]}
        value={row.token ?? ''}
        onChange={({ target }) => onChange({ ...row, token: target.value || null })}
      />
      {onRemove && (
        <ActionIcon
          variant="subtle"
          color="gray"
          mt={26}
          aria-label={`Remove address ${place}`}
          onClick={onRemove}
        >
          <X size={15} />
        </ActionIcon>
      )}
    </Group>
  );
}
