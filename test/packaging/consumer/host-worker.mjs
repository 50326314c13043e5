// Runs the programs on workerd: `/<interpreter>/<own or shared>/<id>`.
import { atLoad, interpreters, ownWork, sharedWork } from './host-programs.mjs'

const shared = {}
for (const [name, F] of Object.entries(interpreters)) shared[name] = await atLoad(F)

export default {
  async fetch(request) {
    const [, name, kind, id] = new URL(request.url).pathname.split('/')
    // Whatever its address, a request from here goes to the one server that the configuration names.
    await (kind === 'own' ? ownWork : sharedWork)(interpreters[name], 'http://127.0.0.1/', id, shared[name])
    return new Response('passed')
  },
}
