import { Button, Group, Modal, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { waitingIn } from '../../../shared/waiting.ts';
import type { Action } from '../../api/use-action.ts';
import { Failure } from '../failure.tsx';
import { useReturnFocus } from '../use-return-focus.ts';
import { Form } from './form.tsx';
import type { Fields } from './use-fields.ts';

/** A field that gets the focus scrolls clear of the foot. */
const ABOVE_FOOT = { content: { scrollPaddingBottom: 96 } };

/** The outcome and the buttons stay in sight, however long the form is. It covers the body's padding. */
const FOOT = {
  position: 'sticky',
  bottom: 0,
  zIndex: 2,
  margin: '0 -16px -16px',
  padding: '12px 16px',
  borderTop: '1px solid var(--line)',
  background: 'var(--mantine-color-body)',
} as const;

type Props<Values> = {
  title: string;
  /** The dialog's own button, which says what it does. */
  submit: string;
  /** The title of the error notice. */
  failure?: string;
  disabled?: boolean;
  /** Its width, in pixels. */
  size?: number;
  fields: Fields<Values>;
  action: Pick<Action<Values>, 'run' | 'busy' | 'error'>;
  onClose(): void;
  children: ReactNode;
};

/** A short form in a dialog. It is open while it is mounted, so closing forgets what was typed. */
export function FormDialog<Values>(props: Props<Values>): ReactNode {
  const { title, submit, failure, disabled, fields, action, onClose, children } = props;
  useReturnFocus();

  return (
    <Modal opened onClose={onClose} title={title} size={props.size ?? 480} styles={ABOVE_FOOT}>
      <Form fields={fields} onSubmit={action.run}>
        {children}
        <Stack gap="sm" style={FOOT}>
          <Failure title={failure ?? 'Nothing was saved'} error={action.error} />
          <Group justify="flex-end" gap="xs">
            <Button variant="default" onClick={onClose}>
              {waitingIn(action.error) ? 'Close' : 'Cancel'}
            </Button>
            <Button type="submit" loading={action.busy} disabled={disabled}>
              {submit}
            </Button>
          </Group>
        </Stack>
      </Form>
    </Modal>
  );
}
