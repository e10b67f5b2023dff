import { Button, Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { SettingsChange } from '../../shared/settings.ts';
import { Failure } from '../components/failure.tsx';
import { Form } from '../components/form/form.tsx';
import type { Fields } from '../components/form/use-fields.ts';
import classes from './settings.module.css';
import { useChange } from './use-change.ts';

type Props<Values> = {
  fields: Fields<Values>;
  describe(values: Values): SettingsChange;
  children: ReactNode;
};

/** Fields that are saved together. No change takes effect until they are saved. */
export function SettingsForm<Values>({ fields, describe, children }: Props<Values>): ReactNode {
  const save = useChange(describe, fields.reset);

  function revert(): void {
    fields.reset();
    save.reset();
  }

  return (
    <Form fields={fields} onSubmit={save.run}>
      <div className={classes.fields}>{children}</div>
      <Failure title="Nothing was saved" error={save.error} />
      <Group gap={8}>
        <Button type="submit" size="xs" loading={save.busy} disabled={!fields.changed}>
          Save
        </Button>
        {fields.changed && (
          <Button variant="default" size="xs" onClick={revert}>
            Revert
          </Button>
        )}
        <Text c="dimmed" role="status">
          {save.result !== undefined && !fields.changed && 'Saved'}
        </Text>
      </Group>
    </Form>
  );
}
