// Requests to the server, and the gate that keeps a drag live.

const POLL_MS = 150;
const RETRY_MS = 1000;
const TIMEOUT_MS = 10000;

export const address = (path) => new URL(`../../${path}`, import.meta.url).href;

export async function post(path, body, signal) {
  const payload = body instanceof Blob ? body : JSON.stringify(body);
  const response = await fetch(address(`api/${path}`), { method: "POST", body: payload, signal });
  if (!response.ok && response.status !== 413) throw new Error(`status ${response.status}`);
  return response;
}

export const ask = async (...request) => (await post(...request)).json();

/** One request in flight; when it ends, for whatever reason, the newest state goes next. */
export function gate({ request, onReply, onFailure }) {
  let inFlight = false;
  let stale = false;
  let timer;

  async function send() {
    clearTimeout(timer);
    if (inFlight) {
      stale = true;
      return;
    }
    inFlight = true;
    stale = false;
    const body = request();
    let reply;
    try {
      reply = await ask("view", body, AbortSignal.timeout(TIMEOUT_MS));
    } catch (error) {
      onFailure(error);
    }
    inFlight = false;
    const latest = !stale;
    // The next request leaves before this reply is drawn, so that both cores work.
    if (stale) send();
    else if (!reply || reply.pending) timer = setTimeout(send, reply ? POLL_MS : RETRY_MS);
    if (reply) onReply(reply, body, latest);
  }
  return send;
}
