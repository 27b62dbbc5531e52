import type { JsonHeader } from '../../harness/chain/node-json';

const RETRY_DELAY = 1000;
const SUBSCRIBE = { jsonrpc: '2.0', id: 1, method: 'chain_subscribeNewHeads', params: [] };

interface HeadListeners {
  onHead(number: number): void;
  onConnection(isConnected: boolean): void;
}

/** Tells of each new head for as long as the page is open, and reconnects when it must. */
export function followHeads(url: string, listeners: HeadListeners): void {
  const socket = new WebSocket(url);
  socket.onopen = () => {
    socket.send(JSON.stringify(SUBSCRIBE));
    listeners.onConnection(true);
  };
  socket.onmessage = ({ data }) => {
    const { params } = JSON.parse(String(data)) as { params?: { result: JsonHeader } };
    if (params) listeners.onHead(Number(params.result.number));
  };
  socket.onclose = () => {
    listeners.onConnection(false);
    setTimeout(() => followHeads(url, listeners), RETRY_DELAY);
  };
}
