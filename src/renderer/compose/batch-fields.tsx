import { NativeSelect, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { visible } from '../../shared/parsed.ts';
import type { BatchView } from '../../shared/views.ts';
import { counted } from '../../shared/words.ts';
import { countOf } from '../batches/batch-state.ts';
import type { Binder } from './binding.ts';
import classes from './compose.module.css';
import type { ComposeForm } from './form.ts';

type Props = { form: ComposeForm; bind: Binder; drafts: readonly BatchView[] };

/** Where the transfer goes: a new batch, or a draft that the same account pays. */
export function BatchFields({ form, bind, drafts }: Props): ReactNode {
  const choices = drafts
    .filter(({ options }) => options.account === form.account)
    .map((draft) => ({
      value: draft.id,
      label: `${visible(draft.name)} (${counted(countOf(draft, ['planned']), 'transfer')})`,
    }));

  return (
    <fieldset className={classes.group}>
      <legend>Batch</legend>
      <NativeSelect
        label="Add to"
        className={form.batch ? classes.whole : undefined}
        data={[{ value: '', label: 'A new batch' }, ...choices]}
        {...bind('batch')}
      />
      {!form.batch && (
        <TextInput
          label="Batch name"
          placeholder="Optional"
          className={classes.rest}
          maxLength={200}
          {...bind('batchName')}
        />
      )}
    </fieldset>
  );
}
