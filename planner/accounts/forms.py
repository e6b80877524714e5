from django import forms
from django.contrib.auth.forms import UsernameField

from planner.models import ApiToken


class TokenForm(forms.ModelForm):
    class Meta:
        model = ApiToken
        fields = ["name"]
        labels = {"name": "Name of the new token"}
        help_texts = {"name": "What will use it, such as “capacity scripts”."}


class MemberForm(forms.Form):
    username = UsernameField(
        label="User name", max_length=150, help_text="Letters, digits and @ . + - _ only."
    )
    administrator = forms.BooleanField(
        required=False, help_text="May manage members, and change or delete anyone's work."
    )
    viewer = forms.BooleanField(required=False, help_text="Reads everything, and changes nothing.")
