import { Button, type ButtonProps, Group, Modal, Stack, Text } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { waitingIn } from '../../shared/waiting.ts';
import { useAction } from '../api/use-action.ts';
import { ActionButton } from './action-button.tsx';
import { Failure } from './failure.tsx';

type Props = {
  label: string;
  question: string;
  /** The dialog's own button, which says what it does. */
  confirm: string;
  spends?: boolean;
  /** How the button that opens the dialog looks. */
  trigger?: ButtonProps & { 'aria-label'?: string };
  perform(): Promise<unknown>;
  children: ReactNode;
};

/** A button for a step that cannot be undone. It first says what will follow. */
export function ConfirmButton(props: Props): ReactNode {
  const [opened, { open, close }] = useDisclosure();
  const action = useAction(props.perform, close);
  // Going back would not withdraw a change that waits for a second admin.
  const waits = Boolean(waitingIn(action.error));

  return (
    <>
      <Button variant="default" {...props.trigger} onClick={open}>
        {props.label}
      </Button>

      <Modal
        opened={opened}
        onClose={close}
        onExitTransitionEnd={action.reset}
        title={props.question}
      >
        <Stack>
          <Text>{props.children}</Text>
          <Failure title="That did not work" error={action.error} spends={props.spends} />
          <Group justify="flex-end" gap="xs">
            <Button variant="default" onClick={close} data-autofocus>
              {waits ? 'Close' : 'Go back'}
            </Button>
            <ActionButton color="red" action={action} disabled={waits}>
              {props.confirm}
            </ActionButton>
          </Group>
        </Stack>
      </Modal>
    </>
  );
}
