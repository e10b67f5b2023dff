import { Button, Text, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { parseServerAddress } from '../../shared/server-address.ts';
import { useDeskEvent } from '../api/live.tsx';
import { useMe } from '../api/me.ts';
import { FormDialog } from '../components/form/form-dialog.tsx';
import { type Field, useFields } from '../components/form/use-fields.ts';

const URL_FIELD: Field<string> = { initial: '', parse: parseServerAddress };

/** For the first screen of the desktop app. A browser simply goes to the team's address. */
export function ConnectTeamButton(): ReactNode {
  const [isOpen, setOpen] = useState(false);
  if (useMe().isTeam || location.protocol !== 'waybill:') return null;

  return (
    <>
      <Button variant="subtle" onClick={() => setOpen(true)}>
        Connect to a team
      </Button>
      {isOpen && <ConnectTeamDialog onClose={() => setOpen(false)} />}
    </>
  );
}

/** Shows the dialog when the window's menu asks for it. */
export function ConnectTeamCommand(): ReactNode {
  const [isOpen, setOpen] = useState(false);
  useDeskEvent((event) => {
    if (event.kind === 'command' && event.command.name === 'connect-team') setOpen(true);
  });
  return isOpen && <ConnectTeamDialog onClose={() => setOpen(false)} />;
}

function ConnectTeamDialog({ onClose }: { onClose(): void }): ReactNode {
  const fields = useFields({ url: URL_FIELD });

  // No window opens. The main process takes it as a request, and does the rest.
  function run({ url }: { url: string }): void {
    window.open(`waybill://desk/team?${new URLSearchParams({ url })}`);
    onClose();
  }

  return (
    <FormDialog
      title="Connect to a team"
      submit="Continue"
      fields={fields}
      action={{ run, busy: false, error: null }}
      onClose={onClose}
    >
      <TextInput
        label="The team’s address"
        placeholder="pay.example.com"
        data-autofocus
        {...fields.bind('url')}
      />
      <Text c="dimmed">
        You sign in with your browser. This window then shows the team’s desk, and the Team menu
        brings this one back.
      </Text>
    </FormDialog>
  );
}
