import { IO } from 'polyfx/io'
import { fetchJson } from 'polyfx/io-ts'
import { interpreterOf, interpreters } from '../../command/interpreters'
import { namesIn } from '../../command/values'
import { isMode, modes } from '../../github/server/modes'
import { type CaseName, menu } from '../menu'
import { failure } from '../state'
import { explain } from '../words'
import { Config, Sources } from './config'
import { element, ui } from './dom'
import { openSession } from './session'
import { drawChoice, drawSource } from './source'
import { drawState } from './view'

function start([config, sources]: [Config, Sources]): void {
  let session = openSession(interpreterOf(config.interpreter), config)
  let name: CaseName = 'parallel'

  const run = () => {
    const screen = { name, mode: isMode(ui.mode.value) ? ui.mode.value : menu[name].mode }
    ui.notice.replaceChildren()
    void session.then(({ send }) => send(screen))
  }

  const choose = (chosen: CaseName) => {
    name = chosen
    ui.title.replaceChildren(menu[name].title)
    ui.about.replaceChildren(menu[name].about)
    ui.mode.value = menu[name].mode
    const source = sources[name]
    if (source) drawSource(source)
    for (const button of ui.cases.querySelectorAll('button')) button.ariaCurrent = String(button.value === name)
    // On a phone the cases are one row, which scrolls sideways.
    ui.cases.querySelector('[aria-current=true]')?.scrollIntoView({ block: 'nearest', inline: 'center' })
    run()
  }

  for (const value of namesIn(interpreters)) {
    const input = element('input', { type: 'radio', name: 'interpreter', value })
    input.checked = value === config.interpreter
    input.onchange = () => {
      // The old session has stopped before the new one starts, so two never draw at once.
      session = session.then(({ close }) => close()).then(() => openSession(interpreterOf(value), config))
      drawChoice(interpreters[value])
      run()
    }
    ui.interpreters.append(element('label', {}, input, interpreters[value]))
  }

  for (const value of namesIn(menu)) {
    const button = element('button', { type: 'button', value }, menu[value].title)
    button.onclick = () => choose(value)
    ui.cases.append(button)
  }

  ui.mode.append(...namesIn(modes).map((value) => element('option', { value }, `${value}: ${modes[value]}`)))
  if (!config.embedded) ui.server.replaceChildren(`${config.settings.org} at ${config.baseUrl}`)
  ui.mode.onchange = run
  ui.retry.onclick = run
  ui.cancel.onclick = () => void session.then(({ send }) => send('cancel'))
  drawChoice(interpreters[config.interpreter])
  // Real GitHub allows an anonymous visitor 60 requests an hour, so a page load spends only one.
  choose(config.embedded ? 'parallel' : 'single')
}

IO.runPromise(IO.parTupled(fetchJson(IO, Config, 'config.json'), fetchJson(IO, Sources, 'sources.json')))
  .then(start)
  .catch((error: unknown) => drawState(failure(explain(error))))
