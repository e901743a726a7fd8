"""The provider `local`: a T5 model run in this process, so that an eval needs no key.

Inspect's own Hugging Face provider loads only decoder-only models.
"""

from functools import cached_property
from typing import Any

import anyio
from inspect_ai.model import (
    ChatMessage,
    GenerateConfig,
    ModelAPI,
    ModelOutput,
    ModelUsage,
    modelapi,
)
from inspect_ai.tool import ToolChoice, ToolInfo

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.extras import require_extra

_LONGEST_ANSWER = 24


class LocalModel(ModelAPI):
    """Decodes greedily, so the same prompt gives the same answer."""

    def __init__(self, model_name: str, **settings: Any) -> None:
        super().__init__(model_name, **settings)
        require_extra("local", "torch", "transformers", purpose="A local model")
        import transformers

        try:
            config = transformers.AutoConfig.from_pretrained(model_name)
            self._tokenizer = transformers.AutoTokenizer.from_pretrained(model_name)
        except (OSError, ValueError):
            message = f'"{model_name}" is not a folder, and could not be had from Hugging Face.'
            raise GkgError.of(Code.INVALID_SETTING, message, "--model") from None
        if not config.is_encoder_decoder:
            message = f'"{model_name}" is not a T5-like model. Try hf/{model_name}.'
            raise GkgError.of(Code.INVALID_SETTING, message, "--model")
        self.window: int = self._tokenizer.model_max_length

    def count(self, text: str) -> int:
        return len(self._tokenizer.encode(text, verbose=False))

    def max_connections(self) -> int:
        return 1

    async def generate(
        self,
        input: list[ChatMessage],
        tools: list[ToolInfo],
        tool_choice: ToolChoice,
        config: GenerateConfig,
    ) -> ModelOutput:
        if tools:
            raise ValueError(f"{self.model_name} cannot call tools.")
        prompt = "\n\n".join(message.text for message in input)
        if self.count(prompt) > self.window:
            return ModelOutput.from_content(self.model_name, "", stop_reason="model_length")
        most = config.max_tokens or _LONGEST_ANSWER
        return await anyio.to_thread.run_sync(self._complete, prompt, most)

    @cached_property
    def _weights(self) -> Any:
        """Loaded at the first call, which a dry run or a run from the cache never makes."""
        import transformers

        transformers.logging.set_verbosity_error()  # It advises on the checkpoint's own config.
        return transformers.AutoModelForSeq2SeqLM.from_pretrained(self.model_name)

    def _complete(self, prompt: str, most: int) -> ModelOutput:
        given = self._tokenizer(prompt, return_tensors="pt")
        written = self._weights.generate(**given, max_new_tokens=most, do_sample=False)[0][1:]
        text = str(self._tokenizer.decode(written, skip_special_tokens=True))
        output = ModelOutput.from_content(self.model_name, text)
        read = given["input_ids"].shape[1]
        output.usage = ModelUsage(
            input_tokens=read, output_tokens=len(written), total_tokens=read + len(written)
        )
        return output


@modelapi(name="local")
def _local() -> type[ModelAPI]:
    return LocalModel
