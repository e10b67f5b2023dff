import './no-eval.ts';
import '@fontsource-variable/inter';
import '@mantine/core/styles.layer.css';
import './theme/global.css';

import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { connect } from './api/connect.ts';
import { App } from './app.tsx';
import { isTeamPage } from './sign-in/session.ts';
import { TeamGate } from './sign-in/team-gate.tsx';

const root = document.getElementById('root');
if (!root) throw new Error('index.html has no #root element.');

const app = <App client={connect()} />;

createRoot(root).render(<StrictMode>{isTeamPage() ? <TeamGate>{app}</TeamGate> : app}</StrictMode>);
