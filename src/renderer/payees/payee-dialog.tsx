import { Button, Checkbox, Group, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { useLocation } from 'wouter';
import { unique } from '../../shared/collections.ts';
import { parseName } from '../../shared/contact.ts';
import { parseAnyAddress } from '../../shared/families/addresses.ts';
import { orRefuse } from '../../shared/parsed.ts';
import { type PayeeView, versionOf } from '../../shared/payee.ts';
import { useApi } from '../api/api.tsx';
import { useNetwork } from '../api/network.ts';
import { useAction } from '../api/use-action.ts';
import { FormDialog } from '../components/form/form-dialog.tsx';
import { useFields } from '../components/form/use-fields.ts';
import { Notice } from '../components/notice.tsx';
import { Prose } from '../components/prose.tsx';
import { paths } from '../routing/paths.ts';
import { AddressRow, type Typed } from './address-row.tsx';

export function PayeeDialog(props: { payee?: PayeeView; onClose(): void }): ReactNode {
  const api = useApi();
  const [, navigate] = useLocation();
  const { defaults } = useNetwork();
  // As it was on opening, so that a save can tell whether somebody else came between.
  const [payee] = useState(props.payee);
  const blank = (): Typed => ({
    key: `${Math.random()}`,
    address: '',
    chain: defaults.fromChain ?? null,
    comment: null,
    token: null,
  });
  const [rows, setRows] = useState<Typed[]>(() => payee?.addresses ?? [blank()]);
  const [judged, setJudged] = useState(false);
  const [lookAlikes, setLookAlikes] = useState<string[]>([]);
  const [vouchedFor, setVouchedFor] = useState('');

  const fields = useFields({
    name: { initial: payee?.name ?? '', parse: parseName },
    category: { initial: payee?.category ?? '', parse: (text) => ({ value: text || null }) },
  });

  const save = useAction(
    async (details: { name: string; category: string | null }) => {
      const isWrong = rows.some(({ address }) => 'error' in parseAnyAddress(address.trim()));
      setJudged(isWrong);
      if (isWrong) return null;

      const addresses = rows.map(({ address, chain, comment, token }) => ({
        ...{ chain, token, comment: comment?.trim() || null },
        address: orRefuse(parseAnyAddress(address.trim())),
      }));
      const fresh = unique(addresses.map(({ address }) => address)).filter(
        (address) => !payee?.addresses.some((each) => each.address === address),
      );
      const checks = await Promise.all(
        fresh.map((address) => api.contacts.check.call({ address })),
      );
      const warnings = checks.filter((warning) => warning !== null);
      setLookAlikes(warnings);
      if (warnings.join() !== vouchedFor && warnings.length > 0) return null;

      const edited = payee && { id: payee.id, version: versionOf(payee) };
      return api.payees.save.call({ ...details, addresses, edited });
    },
    (saved) => {
      if (!saved) return;
      props.onClose();
      if (!payee) navigate(paths.payee(saved.id));
    },
  );

  return (
    <FormDialog
      title={payee ? 'Edit the payee' : 'Add a payee'}
      submit="Save the payee"
      size={900}
      fields={fields}
      action={save}
      onClose={props.onClose}
    >
      <Group gap="xs" align="start" grow>
        <TextInput label="Name" data-autofocus {...fields.bind('name')} />
        <TextInput
          label="Category"
          placeholder="Such as a cost centre"
          maxLength={200}
          {...fields.bind('category')}
        />
      </Group>
      {rows.map((row, index) => (
        <AddressRow
          key={row.key}
          row={row}
          place={index + 1}
          judged={judged}
          onChange={(changed) => setRows(rows.with(index, changed))}
          onRemove={rows.length > 1 ? () => setRows(rows.toSpliced(index, 1)) : null}
        />
      ))}
      <Button variant="default" size="xs" mr="auto" onClick={() => setRows([...rows, blank()])}>
        Add another chain
      </Button>

      {lookAlikes.map((warning) => (
        <Notice key={warning} tone="bad" title="This looks like another address">
          <Prose>{warning}</Prose> Once it has a name, reviews no longer warn of it.
        </Notice>
      ))}
      {lookAlikes.length > 0 && (
        <Checkbox
          label="I have confirmed every digit with its owner"
          checked={vouchedFor === lookAlikes.join()}
          onChange={({ target }) => setVouchedFor(target.checked ? lookAlikes.join() : '')}
        />
      )}
    </FormDialog>
  );
}
