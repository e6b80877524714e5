"""What the answers about all that members make share."""

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from planner.models import Item

ITEM_FIELDS = ("id", "url", "page_url", "name", "notes", "owner", "created_at")
READING_FIELDS = ("file_format", "options", "reading_notes", "warnings")


class Sentences(serializers.ListField):
    child = serializers.CharField()


class ItemSerializer(serializers.ModelSerializer):
    page_url = serializers.SerializerMethodField(help_text="Its page in the dashboard.")
    owner = serializers.CharField(allow_null=True, help_text="A user name; null for an example.")

    def get_fields(self) -> dict[str, serializers.Field]:
        """Read-only, which tells the schema that an answer always has every field."""
        fields = super().get_fields()
        for field in fields.values():
            field.read_only = True
        return fields

    def build_url_field(self, field_name: str, model_class: type) -> tuple:
        view_name = f"api-{model_class.__name__.lower()}-detail"
        return serializers.HyperlinkedIdentityField, {"view_name": view_name}

    @extend_schema_field(serializers.URLField)
    def get_page_url(self, item: Item) -> str:
        return self.context["request"].build_absolute_uri(item.get_absolute_url())


class ImportedSerializer(ItemSerializer):
    options = serializers.DictField(help_text="The reading options, or a random set's parameters.")
    reading_notes = Sentences(help_text="How the file was read.")
    warnings = Sentences()
