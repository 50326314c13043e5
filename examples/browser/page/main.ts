import { IO } from 'polyfx/io'
import { fetchJson } from 'polyfx/io-ts'
import { interpreterOf, interpreters } from '../../command/interpreters'
import { namesIn } from '../../command/values'
import { isMode, modes } from '../../github/server/modes'
import { menu } from '../menu'
import { failure } from '../state'
import { explain } from '../words'
import { type Choices, choicesIn, queryOf } from './address'
import { Config, Sources } from './config'
import { element, ui } from './dom'
import { openSession } from './session'
import { drawChoice, drawSource } from './source'
import { drawState } from './view'

function start([config, sources]: [Config, Sources]): void {
  let shown = choicesIn(location.search, config)
  let session = openSession(interpreterOf(shown.interpreter), config)

  const run = () => {
    const { name, mode } = shown
    ui.notice.replaceChildren()
    void session.then(({ send }) => send({ name, mode }))
  }

  const show = (choices: Choices) => {
    const { name, interpreter } = choices
    if (interpreter !== shown.interpreter) {
      // The old session has stopped before the new one starts, so two never draw at once.
      session = session.then(({ close }) => close()).then(() => openSession(interpreterOf(interpreter), config))
      drawChoice(interpreters[interpreter])
    }
    shown = choices
    drawControls(choices)
    const source = sources[name]
    if (source) drawSource(source)
    run()
  }

  const choose = (change: Partial<Choices>) => {
    const choices = { ...shown, ...change }
    const query = queryOf(choices, config)
    if (query !== queryOf(shown, config)) history.pushState(null, '', query)
    show(choices)
  }

  for (const value of namesIn(interpreters)) {
    const input = element('input', { type: 'radio', name: 'interpreter', value })
    input.onchange = () => choose({ interpreter: value })
    ui.interpreters.append(element('label', {}, input, interpreters[value]))
  }

  for (const value of namesIn(menu)) {
    const button = element('button', { type: 'button', value }, menu[value].title)
    button.onclick = () => choose({ name: value, mode: menu[value].mode })
    ui.cases.append(button)
  }

  ui.mode.append(...namesIn(modes).map((value) => element('option', { value }, `${value}: ${modes[value]}`)))
  if (!config.embedded) ui.server.replaceChildren(`${config.settings.org} at ${config.baseUrl}`)
  ui.mode.onchange = () => isMode(ui.mode.value) && choose({ mode: ui.mode.value })
  ui.retry.onclick = run
  ui.cancel.onclick = () => void session.then(({ send }) => send('cancel'))
  window.onpopstate = () => show(choicesIn(location.search, config))
  drawChoice(interpreters[shown.interpreter])
  show(shown)
}

function drawControls({ name, mode, interpreter }: Choices): void {
  document.title = `${menu[name].title} · Repository browser · polyfx`
  ui.title.replaceChildren(menu[name].title)
  ui.about.replaceChildren(menu[name].about)
  ui.mode.value = mode
  for (const input of ui.interpreters.querySelectorAll('input')) input.checked = input.value === interpreter
  for (const button of ui.cases.querySelectorAll('button')) button.ariaCurrent = String(button.value === name)
  // On a phone the cases are one row, which scrolls sideways.
  ui.cases.querySelector('[aria-current=true]')?.scrollIntoView({ block: 'nearest', inline: 'center' })
}

IO.runPromise(IO.parTupled(fetchJson(IO, Config, 'config.json'), fetchJson(IO, Sources, 'sources.json')))
  .then(start)
  .catch((error: unknown) => drawState(failure(explain(error))))
