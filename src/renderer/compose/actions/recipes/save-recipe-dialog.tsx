import { TextInput } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { foldName, parseName } from '../../../../shared/contact.ts';
import { useApi } from '../../../api/api.tsx';
import { useAction } from '../../../api/use-action.ts';
import { FormDialog } from '../../../components/form/form-dialog.tsx';
import { useFields } from '../../../components/form/use-fields.ts';
import { Notice } from '../../../components/notice.tsx';

type Props = { actions: string; onClose(): void };

export function SaveRecipeDialog({ actions, onClose }: Props): ReactNode {
  const api = useApi();
  const recipes = useQuery(api.recipes.list.queryOptions()).data ?? [];
  const fields = useFields<{ name: string }>({ name: { initial: '', parse: parseName } });

  const typed = foldName(fields.values?.name ?? '');
  const replace = recipes.some(({ name }) => foldName(name) === typed);
  const save = useAction(
    ({ name }: { name: string }) => api.recipes.save.call({ name, actions, replace }),
    onClose,
  );
  // Just after saving the name is taken, and the warning would flash before the dialog closes.
  const warns = replace && !save.busy;

  return (
    <FormDialog
      title="Save as a recipe"
      submit={warns ? 'Replace the recipe' : 'Save the recipe'}
      fields={fields}
      action={save}
      onClose={onClose}
    >
      <TextInput
        label="Name"
        description="A payout file can name it in its recipe column. The fallback is not part of it."
        data-autofocus
        {...fields.bind('name')}
      />
      {warns && (
        <Notice tone="warn" title="There is a recipe of this name">
          Files that name it will get these actions from now on.
        </Notice>
      )}
    </FormDialog>
  );
}
